// The arithmetic of message passing, in forms that compile to vector instructions on any target.
#pragma once

#include <cstdint>
#include <cstring>

enum { LANE_BITS = 3, LANES = 1 << LANE_BITS };

inline void add_lanes(float *__restrict sums, const float *__restrict terms) {
    for (int i = 0; i < LANES; ++i) sums[i] += terms[i];
}

inline void scale_lanes(float *__restrict values, const float *__restrict factors, float floor) {
    for (int i = 0; i < LANES; ++i) {
        float product = values[i] * factors[i];
        values[i] = product > floor ? product : floor;
    }
}

// Good to about 1e-6 for positive normal numbers. Errors only slow the ascent: bounds are recomputed exactly.
inline float quick_log(float x) {
    std::int32_t bits;
    std::memcpy(&bits, &x, 4);
    std::int32_t exponent = (bits - 0x3F3504F3) >> 23;  // leaves a factor between sqrt(1/2) and sqrt(2)
    bits -= exponent * (1 << 23);
    std::memcpy(&x, &bits, 4);
    float z = (x - 1) / (x + 1), zz = z * z;
    return float(exponent) * 0.69314718f + 2 * z * (1 + zz * (1.f / 3 + zz * (1.f / 5 + zz * (1.f / 7))));
}

// Good to about 3e-6 of its value, for x between -80 and 80.
inline float quick_exp(float x) {
    std::int32_t exponent = std::int32_t(x * 1.44269504f + 127.5f), bits = exponent << 23;
    float r = x - float(exponent - 127) * 0.69314718f, power;
    std::memcpy(&power, &bits, 4);
    return power * (1 + r * (1 + r * (0.5f + r * (1.f / 6 + r * (1.f / 24 + r * (1.f / 120))))));
}
