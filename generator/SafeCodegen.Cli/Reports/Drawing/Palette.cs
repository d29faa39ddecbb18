using OxyPlot;

namespace SafeCodegen.Cli.Reports.Drawing;

/// <summary>
/// Okabe and Ito's colours and an indigo, which colour-blind readers can tell apart. Each has one meaning.
/// </summary>
internal static class Palette
{
    public static readonly OxyColor Blue = OxyColor.Parse("#0072B2");
    public static readonly OxyColor Vermilion = OxyColor.Parse("#D55E00");
    public static readonly OxyColor Green = OxyColor.Parse("#009E73");
    public static readonly OxyColor Orange = OxyColor.Parse("#E69F00");
    public static readonly OxyColor Purple = OxyColor.Parse("#CC79A7");
    public static readonly OxyColor Sky = OxyColor.Parse("#56B4E9");
    public static readonly OxyColor Indigo = OxyColor.Parse("#332288");

    public static readonly OxyColor Ink = OxyColor.Parse("#222222");
    public static readonly OxyColor Muted = OxyColor.Parse("#777777");
    public static readonly OxyColor Unsafe = OxyColor.Parse("#D9D9D9");
    public static readonly OxyColor Grid = OxyColor.Parse("#EEEEEE");

    public static readonly OxyColor Limit = Vermilion;
    public static readonly OxyColor Nominal = Muted;
    public static readonly OxyColor Saturated = OxyColor.FromAColor(40, Orange);
    public static readonly OxyColor Backup = OxyColor.FromAColor(50, Green);
    public static readonly OxyColor Unassured = OxyColor.FromAColor(120, Purple);

    public static readonly IReadOnlyList<OxyColor> Lines = [Blue, Green, Orange, Purple, Sky, Indigo];

    public static OxyColor OfMethod(string method) => method switch
    {
        "ebsf" => Blue,
        "cbf" => Indigo,
        "ebsb" => Green,
        "acbf" => Orange,
        "racbf" => Purple,
        _ => Ink,
    };
}
