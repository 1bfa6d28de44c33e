// Sixteen values in single precision, in which the hazard heads compute.
global using Floats = System.Runtime.Intrinsics.Vector512<float>;

// Eight assets side by side, one in each lane. The runtime splits the vector on processors with narrower registers.
global using Lanes = System.Runtime.Intrinsics.Vector512<double>;

// The same eight values in single precision.
global using Singles = System.Runtime.Intrinsics.Vector256<float>;

[module: System.Runtime.CompilerServices.SkipLocalsInit]
