using System.Globalization;
using System.IO.Compression;
using SafeCodegen.Cli.Packages;

namespace SafeCodegen.Cli.Tests;

/// <summary>What can be shown with neither Python nor a C compiler. tests/embedding/packagings does the rest.</summary>
public sealed class GeneratePackageTests : IDisposable
{
    private const string Cart = """
        name: TinyCart
        sample_time: 0.01
        states: {x: [-1, 1]}
        inputs: {speed: [-1.5, 1.5]}
        parameters: {wall: {value: -0.5, range: [-1, 1]}}
        dynamics: {x: speed}
        barriers: {stop: x >= wall}
        controller: {method: cbf, guard: false}
        """;

    private readonly Scratch _scratch = new();

    private string Out => Path.Combine(_scratch.Folder, "out");

    public void Dispose() => _scratch.Dispose();

    [Theory]
    [InlineData("--language c --fmi 3", "--fmi is for an FMU")]
    [InlineData("--language python --cc gcc", "--cc is for an FMU")]
    [InlineData("--parameters-as-inputs", "--language fmu")]
    [InlineData("--language fmu --fmi 1", "'1'")]
    [InlineData("--language python --scenario", "only in C#")]
    [InlineData("--language fmu --cc no-such-compiler", "Cannot run the C compiler 'no-such-compiler'")]
    public void A_wrong_call_writes_nothing(string options, string cause)
    {
        var run = Generate(options);

        Assert.Equal(2, run.ExitCode);
        Assert.Contains(cause, run.Error, StringComparison.Ordinal);
        Assert.Equal(["test.safe.yaml"], _scratch.Entries);
    }

    [Theory]
    [InlineData("pyproject.toml")]
    [InlineData("setup.py")]
    [InlineData("src/tiny_cart_controller/__init__.py")]
    public void A_file_of_the_users_own_project_is_kept(string file)
    {
        var path = Path.Combine(Out, file);
        Directory.CreateDirectory(Path.GetDirectoryName(path)!);
        File.WriteAllText(path, "# Mine.");

        Assert.Contains("belongs to another project", Generate("--language python").Error, StringComparison.Ordinal);
        Assert.Equal("# Mine.", File.ReadAllText(Assert.Single(Written())));
    }

    [Fact]
    public void A_package_replaces_its_own_files_and_no_other_specs()
    {
        Assert.Equal(0, Generate("--language python").ExitCode);
        Assert.Equal(0, Generate("--language python --precision float").ExitCode);
        Assert.Equal(2, Generate("--language python", Cart.Replace("TinyCart", "Other")).ExitCode);
    }

    [Theory]
    [InlineData("--language python")]
    [InlineData("--language fmu --cc none")]
    [InlineData("--language fmu --fmi 3 --cc none")]
    public void The_bytes_are_the_same_under_every_culture(string options)
    {
        var (usual, versions) = (CultureInfo.CurrentCulture, new HashSet<string>());
        try
        {
            foreach (var culture in new[] { "en-US", "sv-SE", "tr-TR" })
            {
                CultureInfo.CurrentCulture = new(culture);
                Assert.Equal(0, Generate(options).ExitCode);
                versions.Add(Convert.ToHexString([.. Written().SelectMany(File.ReadAllBytes)]));
            }
        }
        finally
        {
            CultureInfo.CurrentCulture = usual;
        }

        Assert.Single(versions);
    }

    [Fact]
    public void An_FMU_with_no_binary_has_its_description_and_its_sources()
    {
        Generate("--language fmu --cc none");
        using var fmu = ZipFile.OpenRead(Path.Combine(Out, "tiny_cart.fmu"));
        var entries = fmu.Entries.Select(entry => entry.FullName).ToList();

        Assert.Equal(["modelDescription.xml", "sources"], entries.Select(entry => entry.Split('/')[0]).Distinct());
        Assert.Contains("sources/tiny_cart_controller.c", entries);
    }

    [Theory]
    [InlineData("x86_64-linux-gnu", "linux64", "x86_64-linux", ".so")]
    [InlineData("arm64-apple-darwin23.1.0", "darwin64", "aarch64-darwin", ".dylib")]
    [InlineData("i686-w64-mingw32", "win32", "x86-windows", ".dll")]
    public void A_binary_goes_where_the_standard_looks_for_it(string target, string in2, string in3, string extension)
    {
        Assert.Equal((in2, extension), FmuBinary.PlatformOf(target, 2));
        Assert.Equal((in3, extension), FmuBinary.PlatformOf(target, 3));
    }

    private IEnumerable<string> Written() =>
        Directory.GetFiles(Out, "*", SearchOption.AllDirectories).Order(StringComparer.Ordinal);

    private ToolRun Generate(string options, string spec = Cart) =>
        ToolRun.Of(["generate", _scratch.Spec(spec), "--out", Out, .. options.Split(' ')]);
}
