# checker.h, for binding.py and worth.py.

from libcpp.string cimport string
from libcpp.string_view cimport string_view
from libcpp.vector cimport vector

from portfolio.native cimport i32, i64


cdef extern from "proof/fast/checker.h" namespace "checking" nogil:
    ctypedef struct Range:
        const int* first
        const int* last

    cdef cppclass CheckedPart:
        long long bound

    cdef cppclass Names:
        void add(const char*, size_t) except +
        void add_decimal(int) except +

    cdef cppclass Checker:
        bint deletes_vertices
        Names names
        vector[i32] deleted
        long long distance
        long long line_number
        string step
        string load(int, Range, Range, int) except +
        long long arc_count()
        vector[i32] places_of_inputs(Range, Range) except +
        vector[i32] places_of(vector[i32]&) except +
        void weigh(vector[i64]&) except +
        vector[i32] find_deleted(Range, Range) except +
        void weigh_vertices(vector[i64]) except +
        int size()
        int number_of(int)
        int number_in_steps(int)
        void limit_work(long long)
        void cancel()
        void check_deleted(Range) except +
        void check_fixes(Range) except +
        CheckedPart check_part(string_view) except +
        void claim(CheckedPart&) except +
        long long lower_bound()
        bint read(string_view, string_view) except +


cdef inline string_view view_of(bytes text):
    return string_view(<const char*>text, len(text))

cdef inline void add_name(Names& names, const unsigned char* first, size_t length):
    names.add(<const char*>first, length)
