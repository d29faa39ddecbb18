namespace SafeCodegen.Compiler.Model;

/// <summary>Far above real use. They keep a stray file from hanging the compiler, or an editor that hosts it.</summary>
public static class SpecLimits
{
    public const int FileCharacters = 4_000_000;

    /// <summary>Values and their characters, with every alias counted as what it stands for.</summary>
    public const int ExpandedSize = 2 * FileCharacters;

    public const int YamlDepth = 32;
    public const int ExpressionDepth = 100;
    public const int ExpressionCharacters = 100_000;
    public const int NameLength = 100;
    public const int Definitions = 10_000;
    public const int States = 128;
    public const int Inputs = 64;
    public const int Unknowns = 256;
    public const int Disturbances = 256;
    public const int UnknownProducts = 1_024;
    public const int Parameters = 1_000;
    public const int Barriers = 2_000;
    public const int CoupledLimits = 64;
    public const int DelaySamples = 32;
    public const int HorizonSamples = 10_000;
    public const int Inequalities = 256;
    public const int ExpandedTerms = 50_000;
    public const int TableRows = 100_000;
    public const int TableColumns = 64;
    public const int SimulationSteps = 10_000_000;

    /// <summary>Visits to nodes of expressions, in checking equations, lets and paths.</summary>
    public const int Work = 20_000_000;

    public const int Errors = 200;
}
