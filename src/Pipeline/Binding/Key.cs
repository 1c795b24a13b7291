using System.Collections;
using System.ComponentModel;
using System.ComponentModel.DataAnnotations;
using System.Globalization;
using System.Reflection;
using System.Runtime.CompilerServices;
using System.Text.Json;
using AssetPricing.Plugins;
using AssetPricing.Plugins.Showing;

namespace AssetPricing.Pipeline.Binding;

/// <summary>Marks an object, or a list of them, whose keys depend on its type.</summary>
[AttributeUsage(AttributeTargets.Property)]
internal sealed class OneOfAttribute(OfferKind kind) : Attribute
{
    public OfferKind Kind => kind;
}

/// <summary>A property of a settings class, as an experiment sees it.</summary>
internal sealed record Key(PropertyInfo Property)
{
    public string Name { get; } = JsonNamingPolicy.CamelCase.ConvertName(Property.Name);

    public string Description => Property.GetCustomAttribute<DescriptionAttribute>()?.Description ?? "";

    public bool IsRequired =>
        Property.IsDefined(typeof(RequiredMemberAttribute)) || Property.IsDefined(typeof(RequiredAttribute));

    public bool NamesSolver => Property.PropertyType == typeof(SolverChoice);

    public static List<Key> Of(Type type) =>
        [
            .. type.GetProperties()
                .Where(property => property.SetMethod is { IsPublic: true, IsStatic: false })
                .Select(property => new Key(property)),
        ];

    /// <summary>The type of a list's items, if this is a list.</summary>
    public static Type? ItemType(Type type)
    {
        if (type.IsArray)
        {
            return type.GetElementType();
        }

        var item = type is { IsValueType: false, GenericTypeArguments: [var only] } ? only : null;
        return item is not null && typeof(List<>).MakeGenericType(item).IsAssignableTo(type) ? item : null;
    }

    /// <summary>The type of the values, if this is an object with any names as keys.</summary>
    public static Type? EntryType(Type type) =>
        type.GenericTypeArguments is [var name, var entry]
        && name == typeof(string)
        && typeof(Dictionary<,>).MakeGenericType(name, entry).IsAssignableTo(type)
            ? entry
            : null;

    public static (double Low, double High) Ends(RangeAttribute range) =>
        (
            Convert.ToDouble(range.Minimum, CultureInfo.InvariantCulture),
            Convert.ToDouble(range.Maximum, CultureInfo.InvariantCulture)
        );

    /// <summary>
    /// What a value must be, if it breaks one of the property's rules. A range holds for each item of a list.
    /// </summary>
    public string? BrokenRule(object value)
    {
        bool Holds(ValidationAttribute rule) =>
            rule is RangeAttribute && value is IList items
                ? items.Cast<object>().All(rule.IsValid)
                : rule.IsValid(value);

        return Property.GetCustomAttributes<ValidationAttribute>().FirstOrDefault(rule => !Holds(rule)) switch
        {
            null => null,
            RangeAttribute { Maximum: 0.0 } range when value is double wrong and > 0 =>
                $"It must be {Bounds(range)}. Did you mean {Words.Exact(-wrong)}? {Description}",
            RangeAttribute { ErrorMessage: null } range => $"It must be {Bounds(range)}. {Description}",
            LengthAttribute length =>
                $"It must have {length.MinimumLength} to {length.MaximumLength} entries. {Description}",
            var rule => rule.FormatErrorMessage(Name),
        };
    }

    private static string Bounds(RangeAttribute range)
    {
        var (low, high) = Ends(range);
        var lower = $"{(range.MinimumIsExclusive ? "above" : "at least")} {Words.Exact(low)}";
        var upper = $"{(range.MaximumIsExclusive ? "below" : "at most")} {Words.Exact(high)}";
        if (low <= double.MinValue)
        {
            return upper;
        }

        return high is >= double.MaxValue or int.MaxValue ? lower : $"{lower} and {upper}";
    }
}
