using SafeCodegen.Compiler.Ir;

namespace SafeCodegen.Compiler.Methods.Robot;

/// <summary>
/// A positive definite matrix and its factors L·D·Lᵀ, as loops on numbers or on intervals. On intervals every result
/// holds that of each matrix inside, and is not known where one may be singular.
/// </summary>
internal sealed class SymmetricSolver
{
    private readonly Module _module;
    private readonly string _name;
    private readonly int _size;
    private readonly Scalar _type;
    private readonly Variable _lower, _inversePivots, _vector;
    private Procedure? _factor, _forward, _solve, _norm;

    public SymmetricSolver(Module module, string name, int size, Scalar type)
    {
        (_module, _name, _size, _type) = (module, name, size, type);
        Matrix = module.Array(name, size * size, type);
        _lower = module.Array($"{name} lower factor", size * size, type);
        _inversePivots = module.Array($"{name} inverse pivots", size, type);
        _vector = Variable.Parameter("vector", DataType.Array(type), Passing.Ref);
    }

    /// <summary>By rows. Only the diagonal and what is below it are read.</summary>
    public Variable Matrix { get; }

    public Procedure Factor => _factor ??= AddFactor();

    /// <summary>(vector), which becomes the matrix's inverse times it.</summary>
    public Procedure Solve => _solve ??= AddSolve();

    /// <summary>(vector), giving vectorᵀ·inverse·vector. The vector is overwritten.</summary>
    public Procedure InverseNorm => _norm ??= AddNorm();

    private Procedure Forward => _forward ??= AddForward();

    private Procedure AddFactor()
    {
        var scaled = _module.Array($"{_name} scaled row", _size, _type);
        var code = _module.Begin($"Factor {_name}");
        using (code.Loop("i", _size, out var i))
        using (code.Loop("j", i + 1, out var j))
        {
            var rest = code.Declare("rest", code.At(Matrix, (i * _size) + j));
            using (code.Loop("k", j, out var k)) rest.Value -= code.At(scaled, k) * code.At(_lower, (j * _size) + k);
            using (code.When(j < i, "below the diagonal"))
            {
                code[scaled, j].Value = rest.Value;
                code[_lower, (i * _size) + j].Value = rest.Value * code.At(_inversePivots, j);
            }

            using (code.Otherwise("on it"))
            {
                code[_inversePivots, i].Value = _type == Scalar.Number
                    ? 1 / rest.Value
                    : Op.Call(Intrinsic.Reciprocal, rest.Value);
            }
        }

        return code.Finish($"Factors the {_name} as L·D·Lᵀ.");
    }

    private Procedure AddForward()
    {
        var code = _module.Begin($"Forward through {_name}", _vector);
        using (code.Loop("i", _size, out var i))
        {
            var rest = code.Declare("rest", code.At(_vector, i));
            using (code.Loop("k", i, out var k)) rest.Value -= code.At(_lower, (i * _size) + k) * code.At(_vector, k);
            code[_vector, i].Value = rest.Value;
        }

        return code.Finish("vector ← L⁻¹·vector.");
    }

    private Procedure AddSolve()
    {
        var (forward, code) = (Forward, _module.Begin($"Solve with {_name}", _vector));
        code.Run(forward, _vector);
        using (code.Loop("done", _size, out var done))
        {
            var i = code.Let("i", Op.Index(_size - 1) - done);
            var rest = code.Declare("rest", code.At(_vector, i) * code.At(_inversePivots, i));
            using (code.Loop("step", done, out var step))
            {
                var k = code.Let("k", i + 1 + step);
                rest.Value -= code.At(_lower, (k * _size) + i) * code.At(_vector, k);
            }

            code[_vector, i].Value = rest.Value;
        }

        return code.Finish($"Multiplies a vector by the inverse of the {_name}.");
    }

    private Procedure AddNorm()
    {
        var (forward, code) = (Forward, _module.Begin($"Norm under inverse {_name}", _vector));
        code.Run(forward, _vector);
        var total = code.Declare("total", Op.Zero(_type));
        using (code.Loop("i", _size, out var i))
            total.Value += Op.Call(Intrinsic.Square, code.At(_vector, i)) * code.At(_inversePivots, i);
        code.Return(total.Value);
        return code.Finish($"Holds vectorᵀ·M⁻¹·vector, for the {_name} M.");
    }
}
