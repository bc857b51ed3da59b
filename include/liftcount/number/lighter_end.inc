// Ends what lighter_begin.inc began.
#ifdef LIFTCOUNT_LIGHTER
#undef LIFTCOUNT_LIGHTER
#pragma GCC pop_options
#endif
