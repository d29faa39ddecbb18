using System.Text.Json;
using System.Text.RegularExpressions;
using System.Xml.Linq;
using SafeCodegen.Cli.Output;
using SafeCodegen.Cli.Reports;
using SafeCodegen.Cli.Reports.Drawing;
using SafeCodegen.Cli.Reports.Page;
using SafeCodegen.Runtime;

namespace SafeCodegen.Cli.Tests;

/// <summary>What a page holds. How it behaves in a browser is tested in tests/browser.</summary>
public sealed class ReportTests : IDisposable
{
    private readonly Scratch _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [Theory]
    [InlineData("simulate", "pillar", "Path;unsafe;path;pillar;Safety buffer;Reference for Fy;Input Fx;θ: damper;truth;bounds;time (s);|e|")]
    [InlineData("simulate", "moving-obstacles", "at 0 s;people;limits;Weight on the worst plant;λ: gain of Fx")]
    [InlineData("compare", "wing-rock", "Paths, with SMID;unsafe;roll;ideal;aCBF;RaCBF")]
    public void A_report_is_one_offline_page_and_its_charts_are_labelled_files(string command, string spec, string labels)
    {
        var page = Page(command, Repository.SpecPath(spec), "--charts", _scratch.PathOf("charts"));
        var texts = Directory.GetFiles(_scratch.PathOf("charts")).Select(XDocument.Load).Descendants()
            .Where(element => element.Name.LocalName == "text").Select(text => text.Value).ToHashSet();

        Assert.Subset(texts, labels.Split(';').ToHashSet());
        Assert.DoesNotMatch("""<link|<img|\b(src|href)=|url\(|@import""", page);
        Assert.Contains("Copyright (c) 2022 Leon Sorokin", page, StringComparison.Ordinal);
    }

    [Fact]
    public void The_curves_stretches_and_crossing_are_those_of_the_csv()
    {
        string[] call = ["simulate", Repository.SpecPath("pendulum"), "--method", "ebsf", "--start", "angle=0.3,rate=2.5"];
        var page = Page([.. call, "--csv", _scratch.PathOf("run.csv")]);
        var csv = new Csv(_scratch.PathOf("run.csv"));
        var saturated = Column(page, "input-1", "saturated", "x").Chunk(2).ToList();

        Assert.All(Column(page, "input-1", "applied", "y").Zip(csv["torque"]), pair => Assert.Equal(pair.Second, pair.First, 1e-5));
        Assert.Equal([-15, 15], Column(page, "input-1", "limits", "y"));
        Assert.Equal(
            csv["torque"].Select(torque => Math.Abs(torque) == 15),
            csv["t"].Select(time => saturated.Exists(ends => ends[0] <= time + 0.005 && time + 0.005 < ends[1])));
        var firstOutside = csv["t"][Array.FindIndex(csv["angle"], angle => angle > 0.5)];
        Assert.InRange(Column(page, "margins", "first crossing", "x").Single(), firstOutside - 0.01, firstOutside);
    }

    [Fact]
    public void A_campaigns_page_holds_every_run_and_an_envelope_that_the_worst_lies_in()
    {
        string[] call = ["stress", Repository.SpecPath("pendulum"), "--method", "ebsf", "--runs", "12"];
        var page = Page(call);
        var (least, worst, largest) = (Angle("least"), Angle("worst run"), Angle("largest"));

        Assert.Equal(12, Column(page, "unknown-1", "safe", "x").Length + Column(page, "unknown-1", "a status not safe", "x").Length);
        Assert.Equal(12, Column(page, "distribution", "at or above 0", "y").Sum() / 2);
        Assert.Equal(3000, worst.Length);
        Assert.All(Enumerable.Range(0, worst.Length), k => Assert.InRange(worst[k], least[k], largest[k]));
        Assert.Contains(least.Zip(largest), pair => pair.Second - pair.First > 0.01);
        Assert.Equal(page, Page([.. call, "--threads", "1"]));

        double[] Angle(string label) => Column(page, "state-1", label, "y");
    }

    [Theory]
    [InlineData("x", "y")]
    [InlineData("along", "across")]
    public void A_vehicle_gets_a_map_with_its_whole_fence_and_each_input_one_chart(string east, string north)
    {
        var page = Page("simulate", _scratch.Spec($$"""
            name: Rover
            sample_time: 0.05
            states: {v: [-2, 2], course: {range: [-9, 9], enforce: false}, {{east}}: [-12, 12], {{north}}: [-12, 12]}
            inputs: {push: [-1, 1], turn: [-1, 1]}
            dynamics: {v: push, course: turn, {{east}}: v*cos(course), {{north}}: v*sin(course)}
            barriers: {sides: -10 <= {{east}} <= 10, ends: -5 <= {{north}} <= 5}
            controller: {guard: false}
            scenario: {duration: 5, nominal: {push: 50*(1 - v), turn: 0} }
            """));
        var fence = Column(page, "path", "unsafe", "x").Zip(Column(page, "path", "unsafe", "y")).ToList();

        Assert.All(new[] { (-10, -5), (-10, 5), (10, -5), (10, 5) }, corner =>
            Assert.Contains(fence,
                point => double.Hypot(point.First - corner.Item1, point.Second - corner.Item2) < 0.3));
        Assert.Equal(2, Regex.Count(page, "data-name=\"(input|nominal|reference)-"));
        Assert.Equal(50, Column(page, "input-1", "nominal", "y").Max());
        Assert.Equal(1, Regex.Count(page, "runs off the chart"));
    }

    [Fact]
    public void A_backups_plans_are_drawn_inside_the_fence_and_a_start_with_none_names_its_barrier()
    {
        var spec = _scratch.Spec(Repository.SpecText("plane").Edit("duration: 90", "duration: 20"));
        var across = Column(Page("simulate", spec), "path", "plan's sets", "x");
        var late = ToolRun.Of("simulate", spec, "--start", "x=390").Flat;

        // From near the fence, the plane would circle with a radius of 41 m.
        Assert.InRange(across.Max(), 350, 400);
        Assert.Contains("could not be proved to keep east_west.max", late, StringComparison.Ordinal);
        Assert.DoesNotMatch("CBF|alpha|link", late);
    }

    // The cart cannot back away, so its last plan runs out as the person walks up to it.
    [Fact]
    public void The_steps_that_followed_the_backup_are_shaded_apart_from_the_unproved_ones()
    {
        var page = Page("simulate", _scratch.Spec("""
            name: Cart
            sample_time: 0.05
            states: {x: {range: [0, 9], enforce: false}, v: [-0.01, 2], person: {range: [-9, 9], enforce: false}}
            inputs: {u: [-1, 1]}
            dynamics: {x: v, v: u, person: -1}
            barriers: {gap: x <= person}
            backup: {horizon: 2, law: {u: -10*v}}
            scenario: {duration: 7, start: {v: 0.5, person: 6}, nominal: {u: 0.5 - v}}
            """), "--csv", _scratch.PathOf("run.csv"));
        var csv = new Csv(_scratch.PathOf("run.csv"));

        foreach (var (label, flag) in new[] { ("backup", StepStatus.Backup), ("unproved", StepStatus.Unproved) })
        {
            var stretches = Column(page, "margins", label, "x").Chunk(2).ToList();
            Assert.InRange(stretches.Sum(ends => ends[1] - ends[0]), 1, 3);
            Assert.Equal(
                csv["status"].Select(status => ((StepStatus)status).HasFlag(flag)),
                csv["t"].Select(time => stretches.Exists(ends => ends[0] <= time + 0.025 && time + 0.025 < ends[1])));
        }

        Assert.Contains("u = -10*v", page, StringComparison.Ordinal);
        Assert.DoesNotMatch(">(cbf|alpha)", page);
    }

    [Fact]
    public void Text_stays_text()
    {
        const string Text = "</title></script></svg><b>\"&";
        var chart = Chart.OverTime("chart", Text, Text, 1).Add(new(Text, Mark.Line, Palette.Blue, [new(0, 0), new(1, 1)]));
        chart.Caption = Text;

        var page = HtmlPage.Of(new(Text, Text, Outcome.Safe)
        {
            Tables = [new(Text, [Text], [[Text, Text]])],
            Notes = [Text],
            Sections = [new Section(Text, [chart])],
        });

        Assert.DoesNotContain("<b>", page, StringComparison.Ordinal);
        Assert.Equal(11, Regex.Count(page, "&lt;b&gt;"));
        Assert.Equal([0, 1], Column(page, "chart", Text, "y"));
        Assert.Equal(3, XElement.Parse(SvgChart.Of(chart)).Descendants().Count(element => element.Value == Text && !element.HasElements));
    }

    /// <summary>The numbers of one layer of the first chart of a name; none where it has no such layer.</summary>
    private static double[] Column(string page, string chart, string label, string axis)
    {
        var data = JsonSerializer.Deserialize<JsonElement>(Find("id=\"data\">(.*?)</script>"));
        var number = JsonSerializer.Deserialize<int>(Find($"data-name=\"{chart}\".*?data-chart=\"(\\d+)\""));
        return
        [
            .. from layer in data.GetProperty("charts")[number].GetProperty("layers").EnumerateArray()
               where layer.GetProperty("label").GetString() == label
               from value in data.GetProperty("columns")[layer.GetProperty(axis).GetInt32()].EnumerateArray()
               where value.ValueKind == JsonValueKind.Number
               select value.GetDouble(),
        ];

        string Find(string pattern) => Regex.Match(page, pattern, RegexOptions.Singleline).Groups[1].Value;
    }

    private string Page(params string[] call)
    {
        ToolRun.Of([.. call, "--report", _scratch.PathOf("report.html")]);
        return File.ReadAllText(_scratch.PathOf("report.html"));
    }
}
