/* Chinese remaindering by Garner's mixed radix, with one output in each lane.
 *
 * The digits are reduced, so their integer is below 0.61 M in size for the primes' product M. It is congruent
 * to the true one, which is below M/4, and so equals it.
 */

#define SHORT_LIMBS 6
#define DIGITS_FOR(limbs) ((64 * (limbs) + 2) / 49 + 1)

static bool garner_digits(const Remainders *job, const Field *fields, int64_t place, Vector *digits)
{
    const double *row = job->table;
    bool is_nonzero = false;
    for (int64_t i = 0; i < job->prime_count && !is_nonzero; i++) {
        is_nonzero = !is_zero(load(job->residues[i] + place));
    }
    for (int64_t i = 0; i < job->prime_count && is_nonzero; row += ++i) {
        Vector known = combine(digits, row, i, fields + i);
        Vector missing = reduce(subtract(load(job->residues[i] + place), known), fields + i);
        digits[i] = multiply(missing, splat(row[i]), fields + i);
    }
    return is_nonzero;
}

/* As `horner`, for a constant size, so that the limbs stay in registers and each step's length is known.
 * After j digits the value is below 2^(49 j) in size. */
INLINE void short_horner(const double *digits, const int64_t *primes, int64_t count, uint64_t *target,
                         int size)
{
    uint64_t limbs[SHORT_LIMBS] = {0};
    UNROLLED for (int i = DIGITS_FOR(size) - 1; i >= 0; i--)
    {
        const int used = (49 * (DIGITS_FOR(size) - 1 - i)) / 64 + 1, top = (used < size ? used : size) - 1;
        int64_t carry = i < count ? (int64_t)digits[(ptrdiff_t)i * LANES] : 0, p = i < count ? primes[i] : 0;
        UNROLLED for (int k = 0; k < top; k++)
        {
            Wide sum = (Wide)((UnsignedWide)limbs[k] * (uint64_t)p) + carry;
            limbs[k] = (uint64_t)sum, carry = (int64_t)(sum >> 64);
        }
        Wide sum = (Wide)(int64_t)limbs[top] * p + carry;
        limbs[top] = (uint64_t)sum;
        if (top + 1 < size) {
            limbs[top + 1] = (uint64_t)(sum >> 64);
        }
    }
    memcpy(target, limbs, sizeof(uint64_t) * (size_t)size);
}

/* The integers of all lanes, which lie `step` limbs apart. */
static void to_limbs(const Remainders *job, const double *digits, int64_t count, uint64_t *target,
                     int64_t step)
{
    const int64_t size = count <= DIGITS_FOR(job->limbs) ? job->limbs : 0, *primes = job->primes;
    for (int lane = 0; lane < LANES; lane++, digits++, target += step) {
        switch (size) {
        case 1:
            short_horner(digits, primes, count, target, 1);
            break;
        case 2:
            short_horner(digits, primes, count, target, 2);
            break;
        case 3:
            short_horner(digits, primes, count, target, 3);
            break;
        case 4:
            short_horner(digits, primes, count, target, 4);
            break;
        case 5:
            short_horner(digits, primes, count, target, 5);
            break;
        case SHORT_LIMBS:
            short_horner(digits, primes, count, target, SHORT_LIMBS);
            break;
        default:
            horner(digits, primes, count, target, job->limbs);
        }
    }
}

/* `limbs` is [output][coefficient][limb], in two's complement. */
static Status reconstruct(const Remainders *job, uint64_t *limbs, Watch *watch)
{
    const int64_t count = job->prime_count;
    Vector *digits = vectors(3 * count);
    if (!digits) {
        return NO_MEMORY;
    }
    Field *fields = (Field *)(digits + count);
    for (int64_t i = 0; i < count; i++) {
        fields[i] = field_of(job->primes + i, 0);
    }
    Status status = DONE;
    for (int64_t block = 0; block < job->blocks; block++) {
        for (int64_t k = 0; k < job->coefficients && status == DONE; k++) {
            int64_t place = ((job->first_block + block) * job->stride + k) * LANES;
            int64_t used = garner_digits(job, fields, place, digits) ? count : 0;
            uint64_t *target = limbs + (block * LANES * job->coefficients + k) * job->limbs;
            to_limbs(job, (const double *)digits, used, target, job->coefficients * job->limbs);
            status = interrupted(watch, 4 * count * count) ? INTERRUPTED : DONE;
        }
    }
    free(digits);
    return status;
}
