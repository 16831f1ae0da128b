# The C++ side of annealing.py.

from portfolio.native cimport Graph, f32, i32, i64, u8, u64


cdef extern from "problems/arcs/lanes.h" nogil:
    cdef cppclass Population:
        i32 lanes()
        void load(u8*)
        void store(u8*, i32)
        void sweep(f32*, i64, bint) except +
        void pull_to(u8*, i64, bint) except +

    Population* make_population(Graph&, u8*, i64, i64, u64) except +
