# The C++ side of messages.py.

from libcpp.string cimport string

from portfolio.native cimport Span, f32, f64, i32, i64
from portfolio.tables.compiled cimport Tables


cdef extern from "tables/cycles.h" nogil:
    cdef cppclass MessagePassing:
        f64 bound
        f64 slack
        f64 steepness
        f64 magnitude
        f32 overshoot
        i64 work_per_thread
        i32 threads
        void start(Tables&, f64) except +
        void refresh(f64) except +
        void sweep(i32) except +
        void extrapolate(f32)
        i64 work()
        i32 cluster_count()
        i32 most_threads()

    cdef cppclass CycleTuning:
        i32 reach
        i32 edges_per_cycle
        f32 settled
        f32 step_cost
        f32 longest

    i32 cover_cycles(MessagePassing&, CycleTuning&) except +


cdef extern from "tables/exact.h" nogil:
    cdef cppclass ExactMessages:
        void round(MessagePassing&, i64) except +
        i64 least_total() except +
        void write_tables(Tables&) except +
        string spell(Span) except +
