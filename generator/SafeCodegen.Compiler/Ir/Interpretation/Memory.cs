using SafeCodegen.Compiler.Algebra;

namespace SafeCodegen.Compiler.Ir;

/// <summary>
/// Where an <see cref="Interpreter"/> keeps one variable: a value for each field or element. Every value is a pair of
/// ends, whose meaning the <see cref="Arithmetic"/> gives.
/// </summary>
internal sealed class Memory(params Interval[] values)
{
    private Interval[] _values = values;
    private int _start;

    public int Length { get; private set; } = values.Length;

    /// <summary>Of a scalar.</summary>
    public Interval Value
    {
        get => this[0];
        set => this[0] = value;
    }

    public ref Interval this[int index] => ref _values[_start + Checked(index)];

    public static implicit operator Memory(Interval value) => new(value);

    public static implicit operator Memory(Interval[] values) => new(values);

    public static implicit operator Memory(double[] numbers) => new([.. numbers.Select(number => (Interval)number)]);

    public static implicit operator Memory(bool truth) => new(truth ? 1 : 0);

    public static Memory For(DataType? type) =>
        new(new Interval[type is null ? 0 : type.IsArray ? type.Length ?? 0 : type.Shape?.Count ?? 1]);

    /// <summary>Makes this stand for all of another, or for a part of it.</summary>
    public void ReferTo(Memory other, int start = 0, int? length = null) =>
        (_values, _start, Length) = (other._values, other._start + start, length ?? (other.Length - start));

    public void CopyFrom(Memory other)
    {
        for (var i = 0; i < other.Length; i++) this[i] = other[i];
    }

    public Interval[] ToArray()
    {
        var copy = new Interval[Length];
        Array.Copy(_values, _start, copy, 0, Length);
        return copy;
    }

    private int Checked(int index) =>
        (uint)index < (uint)Length ? index : throw new InvalidOperationException("An index is outside its array.");
}
