// Sixteen values in single precision, in which the hazard heads compute.
global using Floats = System.Runtime.Intrinsics.Vector512<float>;

// Eight assets side by side, one in each lane. The runtime splits the vector on processors with narrower registers.
global using Lanes = System.Runtime.Intrinsics.Vector512<double>;

// As many of those lanes as one register holds. A long formula uses it, since the compiler cannot split so many
// wide vectors well. Lanes never mix in it, so the bits are the same at any width.
global using Native = System.Numerics.Vector<double>;

// Eight values in single precision.
global using Singles = System.Runtime.Intrinsics.Vector256<float>;

[module: System.Runtime.CompilerServices.SkipLocalsInit]
