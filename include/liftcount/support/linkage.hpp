// The library is header-only, unless LIFTCOUNT_COMPILED is defined.
//
// A public header declares; the bodies are in files that end in .ipp. In a header-only build,
// liftcount.hpp, paper.hpp and sample.hpp include those files. In a compiled build, only the parts
// in src/ include them.
#pragma once

#ifdef LIFTCOUNT_COMPILED
#define LIFTCOUNT_INLINE
#else
#define LIFTCOUNT_INLINE inline
#endif
