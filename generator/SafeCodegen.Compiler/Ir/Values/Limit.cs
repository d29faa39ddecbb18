namespace SafeCodegen.Compiler.Ir;

/// <summary>A number that depends on the precision, so that the back end supplies it.</summary>
internal enum Limit
{
    Infinity,
    NotANumber,

    /// <summary>A step refuses values past this, so that no square of what it keeps can overflow.</summary>
    Largest,

    /// <summary>The distance from 1 to the next number.</summary>
    Epsilon,

    /// <summary>The least positive number that has all its digits.</summary>
    Smallest,

    /// <summary>Covers what a product can lose to underflow. Its square still has all its digits.</summary>
    Tiny,

    /// <summary>e to the minus this cannot change a sum that holds a 1.</summary>
    NegligibleExponent,

    /// <summary>A result may be this many times smaller than its terms and still have most of its digits.</summary>
    MostCancellation,
}
