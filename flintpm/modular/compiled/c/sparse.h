/* The two loops of modular/sampling, whose Python files describe the data. */
#ifndef FLINTPM_SPARSE_H
#define FLINTPM_SPARSE_H

#include "kernel.h"

/* The number of points is a multiple of this. Arrays hold a row of residues for each quantity. */
#define SPARSE_LANES 4

/* List k is items[starts[k]] up to items[starts[k + 1]]. */
typedef struct {
    int64_t count;
    const int64_t *starts, *items;
} Lists;

typedef struct {
    Lists columns, used;
    int64_t width;
} Schedule;

void sparse_product(uint64_t prime, Lists rows, const uint64_t *weights, const uint64_t *in, uint64_t *out,
                    int64_t points);

/* REFUTED means that a pivot is zero at some point. */
Status sparse_solve(uint64_t prime, const Schedule *s, const uint64_t *in, uint64_t *out, int64_t points);

#endif
