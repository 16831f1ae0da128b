from portfolio.native cimport i32, u64


# name_table.py: a place in the hash table of names.
cdef struct Slot:
    u64 spelling  # the last eight bytes, so that a short name is compared without another trip to memory
    i32 tag  # 30 bits of hash, and whether the name is short
    i32 taken_by  # the name's place + 1, or 0
