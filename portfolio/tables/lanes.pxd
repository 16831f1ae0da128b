cdef extern from "tables/lanes.h" nogil:
    enum:
        LANE_BITS
        LANES

    void add_lanes(float* sums, float* terms)
    void scale_lanes(float* values, float* factors, float floor)
    float quick_log(float x)
    float quick_exp(float x)
