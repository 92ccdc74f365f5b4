#pragma once
static const float first = 1; // © café
#define SUM(a, b) \
    (a + b)
