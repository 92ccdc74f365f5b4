#if defined(SUM) && SUM(1, 1) == 2
float second = 2;
#endif
#define VECTOR(size, ...) float##size(__VA_ARGS__)
