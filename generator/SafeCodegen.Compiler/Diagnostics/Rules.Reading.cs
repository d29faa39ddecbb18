namespace SafeCodegen.Compiler.Diagnostics;

public static partial class Rules
{
    public static readonly Rule EmptySpec = new("SAFE001", Severity.Error, "The file holds no spec");
    public static readonly Rule InvalidYaml = new("SAFE002", Severity.Error, "The file is not valid YAML");
    public static readonly Rule TabIndent = new("SAFE003", Severity.Error, "A line is indented with a tab");
    public static readonly Rule RepeatedKey = new("SAFE004", Severity.Error, "A key is repeated");
    public static readonly Rule UnknownKey = new("SAFE005", Severity.Error, "A key is not known");
    public static readonly Rule MissingKey = new("SAFE006", Severity.Error, "A required key is missing");
    public static readonly Rule ConflictingKeys = new("SAFE007", Severity.Error, "Two keys exclude each other");
    public static readonly Rule WrongKindOfValue = new("SAFE008", Severity.Error, "A value is of the wrong kind");
    public static readonly Rule WrongDimensions = new("SAFE009", Severity.Error, "A list or matrix has the wrong size");

    public static readonly Rule DecimalComma = new("SAFE010", Severity.Error, "A number has a decimal comma");
    public static readonly Rule InvalidExpression = new("SAFE011", Severity.Error, "An expression cannot be read");
    public static readonly Rule UnknownName = new("SAFE012", Severity.Error, "A name is not declared");
    public static readonly Rule ImplicitProduct = new("SAFE013", Severity.Error, "A product has no *");
    public static readonly Rule NameOutOfPlace = new("SAFE014", Severity.Error, "A name cannot be used here");
    public static readonly Rule InvalidName = new("SAFE015", Severity.Error, "A name is not valid");
    public static readonly Rule NameClash = new("SAFE016", Severity.Error, "A name has two meanings");
    public static readonly Rule PiRedefined = new("SAFE017", Severity.Warning, "A name hides pi");
    public static readonly Rule DefinitionCycle = new("SAFE018", Severity.Error, "Definitions form a cycle");
    public static readonly Rule UndefinedValue = new("SAFE019", Severity.Error, "A value is not a finite number");

    public static readonly Rule ValueNotAllowed = new("SAFE020", Severity.Error,
        "A value is outside what its key allows");
    public static readonly Rule OutsideRange = new("SAFE021", Severity.Error, "A guess or value is outside its range");
    public static readonly Rule InvalidWeight = new("SAFE022", Severity.Error,
        "A matrix is not symmetric and positive");
    public static readonly Rule InvalidThetaSet = new("SAFE023", Severity.Error, "The set of θ is not usable");
    public static readonly Rule TruthOutsideRange = new("SAFE024", Severity.Warning,
        "The scenario's truth is outside what the controller assumes");
    public static readonly Rule RateMismatch = new("SAFE025", Severity.Warning, "A path and its rate do not agree");
    public static readonly Rule SeparatorInComment = new("SAFE029", Severity.Warning,
        "A comment holds a Unicode line separator");
    public static readonly Rule DefaultsFollowKeys = new("SAFE026", Severity.Note,
        "A version 1 spec's defaults depend on the keys that it uses");
}
