#include "cuts/kinds.h"

#include "support/arrays.h"

enum { IN_A_TOOTH = -1 }; /* in place of a point's level */

static bool is_one_set(etsp_context *context, const int *cut, int sets, int *marks) {
    (void)context;
    (void)marks;
    return !*etsp_handle(cut) && sets == 1;
}

static bool has_odd_sets(etsp_context *context, const int *cut, int sets, int *marks) {
    (void)context;
    (void)sets;
    (void)marks;
    int parity = 0;
    ETSP_EACH_SET(set, cut) parity ^= (*set - 1) & 1;
    return parity == 1;
}

/* Its parity depends on its children, so the list of cuts checks that. */
static bool has_children(etsp_context *context, const int *cut, int sets, int *marks) {
    (void)context;
    (void)sets;
    (void)marks;
    return etsp_count_children(cut) > 0;
}

/* Whether the tooth has points in all handles and in none, and no step between is too wide. */
static bool is_valid_tooth(const int *tooth, int weight, int handles, const int *level, bool *met) {
    ETSP_CLEAR(met, handles + 1);
    ETSP_EACH_MEMBER(point, tooth) met[level[*point]] = true;
    int last = 0;
    for (int k = 1; k <= handles; k++)
        if (met[k] && k - last <= weight) last = k;
    return met[0] && last == handles;
}

/* A point's level is the number of handles that it is in. */
static bool is_valid_star(etsp_context *context, const int *cut, int sets, int *level) {
    int handles = etsp_cut_parameter(cut), teeth = 0;
    if (*etsp_handle(cut) || handles >= sets) return false;
    const int *set = cut + 3, *end = cut + cut[0];
    bool *met = ETSP_SCRATCH(context, bool, handles + 1), valid = true;
    for (int k = 0, inner = 0; k < handles; k++, set += 1 + *set) {
        ETSP_EACH_MEMBER(point, set) inner -= level[*point]++ > 0;
        valid &= inner == 0;
        inner = *set;
    }
    for (; set < end; teeth++) {
        const int *tooth = set;
        int weight = 0;
        for (; set < end && etsp_is_copy(set, tooth); set += 1 + *set) weight++;
        ETSP_EACH_MEMBER(point, tooth) valid &= level[*point] != IN_A_TOOTH;
        valid = valid && is_valid_tooth(tooth, weight, handles, level, met);
        ETSP_EACH_MEMBER(point, tooth) level[*point] = IN_A_TOOTH;
    }
    ETSP_EACH_SET(part, cut)
        ETSP_EACH_MEMBER(point, part) level[*point] = 0;
    etsp_free(&context->scratch, met);
    return valid && teeth % 2;
}

static int needs_nothing(const int *cut) {
    (void)cut;
    return 0;
}

static int needs_one(const int *cut) {
    (void)cut;
    return 1;
}

static int need_of_star(const int *cut) {
    int handles = etsp_cut_parameter(cut), sets = 0, teeth = 0, last = -1;
    ETSP_EACH_SET(set, cut) {
        if (sets++ < handles) continue;
        teeth += set[1] != last;
        last = set[1];
    }
    return handles * (teeth - 1) / 2;
}

static const etsp_kind_rules KINDS[] = {
    [ETSP_SUBTOUR] = {.is_valid = is_one_set, .need = needs_nothing},
    [ETSP_PARITY] = {.is_valid = has_odd_sets, .need = needs_one},
    [ETSP_TIGHT] = {.is_valid = is_one_set, .need = needs_nothing},
    [ETSP_LOOSE] = {.is_valid = is_one_set, .need = needs_one},
    [ETSP_STAR] = {.is_valid = is_valid_star, .need = need_of_star, .has_parameter = true},
    [ETSP_NESTED_CUT] = {.is_valid = has_children, .need = needs_one, .has_parameter = true},
};

const etsp_kind_rules *etsp_rules_of(const int *cut) {
    int kind = etsp_cut_kind_of(cut);
    if (cut[1] < 0 || kind >= (int)(sizeof KINDS / sizeof *KINDS)) return NULL;
    return KINDS[kind].has_parameter || !etsp_cut_parameter(cut) ? &KINDS[kind] : NULL;
}
