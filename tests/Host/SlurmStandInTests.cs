using AssetPricing.Pipeline.Cluster;
using Microsoft.Extensions.Logging.Abstractions;

namespace AssetPricing.Host.Tests;

/// <summary>What a one-node cluster cannot be made to do, with scripts in the place of Slurm's commands.</summary>
public sealed class SlurmStandInTests : Sandbox
{
    private const string TimeOut = "echo 'Socket timed out on send/recv operation' >&2; exit 1";
    private const string OverLimit = "echo 'sbatch: error: QOSMaxSubmitJobPerUserLimit' >&2; exit 1";

    public SlurmStandInTests()
    {
        Write("e.json", Compose(PaperMarket));
        Variables["PATH"] = $"{Inside("bin")}:/usr/bin:/bin";
    }

    [LinuxFact]
    public void An_array_keeps_within_a_MaxArraySize_below_max_array_tasks()
    {
        StandIn("scontrol", "echo 'MaxArraySize = 2'; echo 'SchedulerParameters = bf_continue,max_array_tasks=9'");

        Assert.Contains("--array=0-1\n", Run(Sweep("--dry-run", "--runs-per-task", "1")).Exits(0).Output);
    }

    [LinuxFact]
    public void A_wait_outlasts_time_outs_and_writes_the_summary_if_the_collecting_job_was_refused()
    {
        StandIn("scontrol");
        StandIn("sbatch", "echo 7", OverLimit);
        StandIn("squeue", TimeOut, "SLURM_ARRAY_TASK_ID=0 sh slurm/1/array.sh >/dev/null; echo '7_0 RUNNING'");

        var outcome = Run(Sweep("--wait")).Exits(0);

        Assert.Matches("job 7, which stays queued.*collects them.*QOSMaxSubmitJobPerUserLimit", outcome.Error);
        Assert.Contains("Socket timed out", outcome.Error);
        Assert.Equal(3, Read("out/summary.csv").Split('\n').Count(row => row.Contains(",ok,")));
    }

    [LinuxFact]
    public void Both_jobs_get_the_options_and_are_followed_on_their_cluster()
    {
        StandIn("scontrol");
        StandIn("sbatch", "echo '7;far'", "echo '8;far'");
        StandIn("squeue", TimeOut, TimeOut);
        string[] options = ["--qos", "high", "--constraint", "[a|b]", "--sbatch", "clusters=near,far"];

        Assert.Contains("7 UNKNOWN, 8 UNKNOWN", Run(Sweep(options)).Exits(0).Output);
        Run(Sweep(options)).Refuses("squeue", "timed out");

        Assert.Equal(2, Calls("sbatch").Length);
        Assert.All(Calls("sbatch"), call => Assert.Contains("--qos=high --constraint=[a|b] --clusters=near,far", call));
        Assert.Contains("--clusters=far --dependency=afterany:7", Calls("sbatch")[1]);
        Assert.All(Calls("squeue"), call => Assert.EndsWith("--clusters=far", call));
    }

    [LinuxFact]
    public void An_array_that_was_taken_despite_a_time_out_is_found_in_the_queue()
    {
        StandIn("scontrol");
        StandIn("sbatch", TimeOut, "echo 8");
        StandIn("squeue", $"echo '5 /other/slurm/1/array.sh'; echo '7 {Inside("out/slurm/1/array.sh")}'");

        Assert.Contains("as job 7. Job 8 collects", Run(Sweep()).Exits(0).Error);
    }

    [LinuxFact]
    public void A_refused_array_leaves_the_failed_runs_their_messages()
    {
        StandIn("scontrol");
        StandIn("sbatch", OverLimit);
        string[] command = ["sweep", "e.json", "--vary", "market.volatility=2,-1", "--out", "out"];
        Run(command).Exits(3);

        Run([.. command, "--slurm"]).Refuses("nothing was submitted", "raise --runs-per-task");

        Assert.Single(Find("out", "error.json"));
    }

    [LinuxFact]
    public void A_lost_answer_is_not_called_a_refusal_and_a_full_queue_gets_its_advice()
    {
        StandIn("scontrol");
        StandIn("squeue");
        StandIn(
            "sbatch",
            "echo 'Zero Bytes were transmitted or received' >&2; exit 1",
            "echo 'MaxJobCount limit reached' >&2; exit 1"
        );

        var lost = Run(Sweep());
        lost.Refuses("may yet take the job");
        Assert.DoesNotContain("nothing was submitted", lost.Error);
        Run(Sweep()).Refuses("raise --runs-per-task");
    }

    [LinuxFact]
    public void Without_squeue_the_queue_is_unknown_and_not_empty()
    {
        StandIn("scontrol");
        StandIn("sbatch", "echo 7", "echo 8");
        StandIn("squeue");
        Run(Sweep()).Exits(0);
        Variables["PATH"] = Root;

        var status = Run("sweep", "out", "--status").Exits(0);

        Assert.Contains("squeue is not installed", status.Error);
        Assert.Contains("7 UNKNOWN", status.Output);
        Assert.DoesNotContain("same command again", status.Output);
    }

    [Fact]
    public async Task A_wait_gives_up_on_a_controller_that_stays_silent()
    {
        var silent = new QueueState(["7 UNKNOWN"], "Unable to contact slurm controller");

        var error = await Assert.ThrowsAsync<InputError>(() =>
            SlurmWait.UntilIdle(() => silent, TimeSpan.Zero, NullLogger.Instance, CancellationToken.None)
        );

        Assert.Matches("Unable to contact.*not cancelled", error.Message);
    }

    [Theory]
    [InlineData("-C avx", "not one long option")]
    [InlineData("--gres gpu:1", "not one long option")]
    [InlineData("comment=a\ntouch x", "not one long option")]
    [InlineData("mem=2G", "--memory")]
    [InlineData("--arr=1-5", "--runs-per-task")]
    [InlineData("job-name=mine", "Leave it out")]
    public void An_option_that_is_malformed_or_the_sweeps_own_is_refused(string typed, string phrase) =>
        Assert.Contains(phrase, Assert.Throws<InputError>(() => SbatchOption.Parse(typed)).Message);

    [Theory]
    [InlineData("--mem-per-cpu=1G")]
    [InlineData("--time-min=5")]
    [InlineData("--no-requeue")]
    public void Any_other_option_is_passed_as_typed(string typed) =>
        Assert.Equal(typed, SbatchOption.Parse(typed).Argument);

    private static string[] Sweep(params string[] options) =>
        ["sweep", "e.json", "--vary", "seed=1..3", "--out", "out", "--slurm", .. options];

    private string[] Calls(string command) => File.ReadAllLines(Inside($"{command}.calls"));

    /// <summary>A command that notes its arguments, and gives these answers in turn and then empty ones.</summary>
    private void StandIn(string command, params string[] answers)
    {
        var calls = Shell.Quote(Inside($"{command}.calls"));
        var cases = string.Concat(answers.Select((answer, index) => $"{index + 1}) {answer};;\n"));
        Write($"bin/{command}", $"#!/bin/sh\necho \"$*\" >>{calls}\ncase $(wc -l <{calls}) in\n{cases}esac\n");
        RunOther("chmod", "+x", $"bin/{command}").Exits(0);
    }
}
