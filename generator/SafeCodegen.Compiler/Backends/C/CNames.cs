using System.Globalization;
using System.Text.RegularExpressions;
using SafeCodegen.Compiler.Ir;

namespace SafeCodegen.Compiler.Backends;

/// <summary>Spells names as C does, and knows the names that C, C++ and their libraries have taken.</summary>
internal static class CNames
{
    private static readonly HashSet<string> Libm = Words("""
        acos acosh asin asinh atan atan2 atanh cbrt ceil copysign cos cosh erf erfc exp exp2 expm1 fabs fdim floor fma
        fmax fmin fmod frexp hypot ilogb ldexp lgamma llrint llround log log10 log1p log2 logb lrint lround modf nan
        nearbyint nextafter nexttoward pow remainder remquo rint round scalbln scalbn sin sinh sqrt tan tanh tgamma trunc
        """);

    // Of C up to C23, of C++ up to C++23, and of compilers for microcontrollers.
    private static readonly HashSet<string> Keywords = Words("""
        alignas alignof and and_eq asm auto bitand bitor bool break case catch char char8_t char16_t char32_t class
        co_await co_return co_yield compl concept const const_cast consteval constexpr constinit continue decltype
        default delete do double dynamic_cast else enum explicit export extern false far float for friend goto if inline
        int interrupt long mutable namespace near new noexcept not not_eq nullptr operator or or_eq private protected
        public register reinterpret_cast requires restrict return short signed sizeof static static_assert static_cast
        struct switch template this thread_local throw true try typedef typeid typename typeof typeof_unqual union
        unsigned using virtual void volatile wchar_t while xor xor_eq
        """);

    // What compilers predefine, and what the standard headers define in common dialects, beside the families below.
    private static readonly HashSet<string> Library = Words("""
        assert complex errno fpclassify i386 imaginary isfinite isgreater isgreaterequal isinf isless islessequal
        islessgreater isnan isnormal isunordered issignaling issubnormal iszero iscanonical iseqsig linux main
        math_errhandling max min mips noreturn offsetof signbit signgam sparc stderr stdin stdout sun unix unreachable
        DECIMAL_DIG DOMAIN HUGE INFINITY MAXFLOAT NAN NULL OVERFLOW PI PLOSS SING SNAN TLOSS UNDERFLOW
        """);

    // The macros in lower case of windows.h and of Qt, which a build often puts before every file.
    private static readonly HashSet<string> Platforms = Words("""
        abnormal_termination cdecl emit environ exception_code exception_info foreach forever h_addr h_errno hyper
        interface isascii iscsym iscsymf lstrcat lstrcmp lstrcmpi lstrcpy lstrcpyn lstrlen midl_user_allocate
        midl_user_free pascal s_addr s_host s_imp s_impno s_lh s_net signals slots small strcasecmp strncasecmp
        sys_errlist sys_nerr toascii ua_lstrcmp ua_lstrcmpi ua_lstrlen ua_tcscpy wcswcs wsprintf wvsprintf
        """);

    // The last are the controls of windows.h's dialogs. Without a number too, as a name's second use gains one.
    private static readonly Regex Families = new(
        "^(_|(M|FP|FLT|DBL|LDBL|HUGE|MATH|SIZE|SIG|PTRDIFF|WCHAR|WINT)_|U?INT(_|[0-9]|MAX|PTR))|_t$"
        + "|^(chx|cmb|ctl|edt|frm|grp|ico|lst|psh|rad|rct|scr|stc)[0-9]*$",
        RegexOptions.CultureInvariant);

    public static bool IsLibmFunction(string name) => Libm.Contains(name);

    public static bool IsReserved(string name) =>
        Keywords.Contains(name) || Library.Contains(name) || Platforms.Contains(name) || Families.IsMatch(name)
        || Libm.Contains(name)
        || (name[name.Length - 1] is 'f' or 'l' && Libm.Contains(name.Substring(0, name.Length - 1)));

    /// <summary>"pillar link2", "PillarLink2" and "pillar.link2" all become pillar_link2.</summary>
    public static string Snake(string words)
    {
        var split = Regex.Replace(words, "(?<=[a-z0-9])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z])|[ .]", "_");
        var ascii = Regex.Replace(split, "[^A-Za-z0-9_]", letter => Spell(letter.Value[0]));
        var name = Regex.Replace(ascii, "_+", "_").Trim('_').ToLowerInvariant();
        return name.Length == 0 || char.IsDigit(name[0]) ? "value" + name : name;
    }

    public static string Upper(string words) => Snake(words).ToUpperInvariant();

    /// <summary>Up to 32 hexadecimal digits that tell one text from another.</summary>
    public static string Fingerprint(string text, int digits)
    {
        var digest = default(Digest).Mix(text);
        return FormattableString.Invariant($"{digest.Low:x16}{digest.High:x16}").Substring(0, digits);
    }

    /// <summary>A letter that has no other spelling in ASCII.</summary>
    public static string Code(char letter) => "u" + ((int)letter).ToString("x4", CultureInfo.InvariantCulture);

    private static string Spell(char letter) => CComments.GreekName(letter) is { } greek ? $"_{greek}_" : Code(letter);

    private static HashSet<string> Words(string text) =>
        [.. text.Split([' ', '\r', '\n'], StringSplitOptions.RemoveEmptyEntries)];
}
