using System.Numerics;

namespace SafeCodegen.Runtime.Tests;

/// <summary>The operations of affine forms, as numbers that C can take too.</summary>
internal enum FormCall
{
    Set,
    Copy,
    Swap,
    Widen,
    Own,
    Narrow,
    Reduce,
    Begin,
    Add,
    Store,
    Hull,
    Range,
    Centre,
    Slope,
    SlopeOfSum,
    Overlap,
}

/// <summary>
/// Puts random operations to affine forms, and follows with no rounding one set of true quantities, whose errors are all
/// at their ends. Form 0 has the one reserved symbol, as an unknown does.
/// </summary>
/// <param name="call">Gives an interval's two ends, or a number first.</param>
/// <param name="round">To the nearest number that the forms can hold.</param>
internal sealed class FormTrial(Func<FormCall, double[], double[]> call, Func<double, double> round, Random random)
{
    public const int FormCount = 5, SymbolCount = 24;

    private readonly Dyadic[] _truths = new Dyadic[FormCount];

    /// <summary>All that the forms gave.</summary>
    public List<double> Answers { get; } = [];

    public static double[] Call(AffineForms forms, FormCall call, double[] a)
    {
        int Whole(int index) => (int)a[index];
        static double[] Ends(Interval range) => [range.Low, range.High];
        switch (call)
        {
            case FormCall.Set: forms.Set(Whole(0), new(a[1], a[2])); break;
            case FormCall.Copy: forms.Copy(Whole(0), Whole(1), 1); break;
            case FormCall.Swap: forms.Swap(Whole(0), Whole(1), 1); break;
            case FormCall.Widen: forms.Widen(Whole(0), a[1], new(double.NaN, double.NaN)); break;
            case FormCall.Own: forms.Own(0, 0, FormCount); break;
            case FormCall.Narrow: forms.Narrow(0, new(a[0], a[1]), FormCount); break;
            case FormCall.Reduce: forms.Reduce(1, FormCount - 1, Whole(0)); break;
            case FormCall.Begin: forms.Begin(); break;
            case FormCall.Add: forms.Add(Whole(0), a[1], a[2]); break;
            case FormCall.Store: forms.Store(Whole(0), a[1], a[2], new(double.NaN, double.NaN)); break;
            case FormCall.Hull: return Ends(forms.Hull(a[0], a[1]));
            case FormCall.Range: return Ends(forms.Range(Whole(0)));
            case FormCall.Centre: return [forms.Centre(Whole(0)), 0];
            case FormCall.Slope: return [forms.Slope(Whole(0), Whole(1)), 0];
            case FormCall.SlopeOfSum: return [forms.SlopeOfSum(Whole(0)), 0];
            default: return [forms.Overlap(Whole(0), Whole(1)), 0];
        }

        return [0, 0];
    }

    public void Run(int operations)
    {
        for (var form = 0; form < FormCount; form++) Set(form);
        Do(FormCall.Own);
        for (var i = 0; i < operations; i++)
        {
            Operate(random.Next(1, FormCount), random.Next(1, FormCount));
            for (var form = 0; form < FormCount; form++) AssertHolds(Do(FormCall.Range, form), _truths[form]);
            var (value, error) = (Number(), Error());
            var truth = Sum(value, error);
            AssertHolds(Do(FormCall.Hull, value, error), truth);
            Do(FormCall.SlopeOfSum, 0);
            Do(FormCall.Overlap, 1, 2);
        }
    }

    private static void AssertHolds(double[] ends, Dyadic truth)
    {
        if ((truth - ends[0]).Mantissa.Sign < 0 || (truth - ends[1]).Mantissa.Sign > 0)
            Assert.Fail($"{truth.Nearby} is not in [{ends[0]}, {ends[1]}].");
    }

    private void Operate(int form, int other)
    {
        switch (random.Next(12))
        {
            case 0: Set(form); break;
            case 1 when form != other:
                Do(FormCall.Copy, form, other);
                _truths[form] = _truths[other];
                break;
            case 2:
                Do(FormCall.Swap, form, other);
                (_truths[form], _truths[other]) = (_truths[other], _truths[form]);
                break;
            case 3:
                var (widened, amount) = (form % 2 * form, Error());
                Do(FormCall.Widen, widened, amount);
                _truths[widened] += Side() * amount;
                Do(FormCall.Own);
                break;
            case 4: Narrow(); break;
            case 5 or 6 or 7: Do(FormCall.Reduce, form); break;
            default:
                var (value, error) = (Number(), Error());
                _truths[form] = Sum(value, error);
                Do(FormCall.Store, form, value, error);
                break;
        }
    }

    private void Set(int form)
    {
        var low = Number();
        var high = round(low + (form == 0 ? 1 : Error()));
        Do(FormCall.Set, form, low, high);
        _truths[form] = Side() < 0 ? low : high;
    }

    /// <summary>To a part that just holds the symbol's true value.</summary>
    private void Narrow()
    {
        Do(FormCall.Own);
        var (centre, slope) = (Do(FormCall.Centre, 0)[0], Do(FormCall.Slope, 0, 0)[0]);
        var symbol = (_truths[0] - centre).Nearby / slope;
        var room = 1e-6 + (0.5 * random.Next(2));
        Do(FormCall.Narrow, Math.Max(-1, round(symbol - room)), Math.Min(1, round(symbol + 0.3)));
    }

    private Dyadic Sum(double value, double error)
    {
        var sum = (Dyadic)value + (Side() * error);
        Do(FormCall.Begin);
        for (var terms = random.Next(1, 4); terms > 0; terms--)
        {
            var (form, weight, about) = (random.Next(FormCount), round(random.Next(-9, 10) / 7.0), Number());
            Do(FormCall.Add, form, weight, about);
            sum += (_truths[form] - about) * weight;
        }

        return sum;
    }

    private double[] Do(FormCall operation, params double[] arguments)
    {
        var answer = call(operation, arguments);
        Answers.AddRange(answer);
        return answer;
    }

    private double Side() => (2 * random.Next(2)) - 1;

    private double Number() => random.Next(4) == 0 ? 0 : round(Side() * Math.Pow(10, (4 * random.NextDouble()) - 2));

    private double Error() => random.Next(2) == 0 ? 0 : Math.Abs(Number());

    /// <summary>Mantissa·2^Exponent.</summary>
    private readonly record struct Dyadic(BigInteger Mantissa, int Exponent)
    {
        public double Nearby
        {
            get
            {
                var dropped = (int)Math.Max(0, Mantissa.GetBitLength() - 64);
                return Math.ScaleB((double)(Mantissa >> dropped), Exponent + dropped);
            }
        }

        public static implicit operator Dyadic(double value) => value == 0
            ? default
            : new(new(Math.ScaleB(value, 52 - Math.ILogB(value))), Math.ILogB(value) - 52);

        public static Dyadic operator +(Dyadic a, Dyadic b) =>
            a.Exponent > b.Exponent ? b + a : a with { Mantissa = a.Mantissa + (b.Mantissa << (b.Exponent - a.Exponent)) };

        public static Dyadic operator -(Dyadic a, Dyadic b) => a + (b with { Mantissa = -b.Mantissa });

        public static Dyadic operator *(Dyadic a, Dyadic b) => new(a.Mantissa * b.Mantissa, a.Exponent + b.Exponent);
    }
}
