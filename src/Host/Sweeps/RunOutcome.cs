namespace AssetPricing.Host;

/// <summary>What a sweep's run has left in its folder: results, the reason why it could not start, or nothing yet.</summary>
internal sealed record RunOutcome(JsonObject? Results, string? Error)
{
    public const string ErrorFile = "error.json";

    public bool IsPending => Results is null && Error is null;

    public bool IsOk => Results is not null && Run.ExitCodeOf(Results) == ExitCode.Done;

    public bool IsSettled => Results is not null && !StageEntry.In(Results).Exists(stage => stage.Status == "failed");

    public static RunOutcome Of(SweepPlan plan, PlannedRun run)
    {
        JsonObject? Read(string name)
        {
            try
            {
                var path = Path.Combine(plan.FolderOf(run), name);
                return File.Exists(path) ? Json.Stored(path) : null;
            }
            catch (Exception error) when (error is FileNotFoundException or InputError { InnerException: System.Text.Json.JsonException })
            {
                return null;
            }
        }

        return Read(RunFolder.Results) is { } results ? new(results, null) : new(null, Json.String(Read(ErrorFile)?["message"]));
    }
}
