// The library is header-only, unless LIFTCOUNT_COMPILED is defined.
//
// A public header declares; the bodies are in files that end in .ipp. Header-only, liftcount.hpp
// and paper.hpp include those. Compiled, only the parts in src/ include them.
#pragma once

#ifdef LIFTCOUNT_COMPILED
#define LIFTCOUNT_INLINE
#else
#define LIFTCOUNT_INLINE inline
#endif
