/* On x86 the library is built for AVX2 and FMA, which processors before 2013 lack. */
int suits_processor(void) {
#ifdef __x86_64__
    return __builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma");
#else
    return 1;
#endif
}
