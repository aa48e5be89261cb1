#include "cuts/families.h"

etsp_separator etsp_separate_subtours, etsp_separate_blossoms, etsp_separate_parity,
    etsp_separate_stars, etsp_separate_dominoes, etsp_separate_halves, etsp_separate_nested;

static const etsp_cut_family FAMILIES[] = {
    {.name = "subtours",
     .separate = etsp_separate_subtours,
     .quick = true,
     .regional = true,
     .period = 1},
    {.name = "blossoms",
     .separate = etsp_separate_blossoms,
     .quick = true,
     .first_round = ETSP_NEVER,
     .period = 1},
    {.name = "parity", .separate = etsp_separate_parity, .regional = true, .period = 1},
    /* They are bulky, and inputs without long rows are mostly proved before their first round. */
    {.name = "stars",
     .separate = etsp_separate_stars,
     .regional = true,
     .first_small_round = ETSP_NEVER,
     .first_round = 25,
     .period = 2},
    /* Until then, the parity and nested cuts gain as much, and more cheaply. */
    {.name = "dominoes",
     .separate = etsp_separate_dominoes,
     .first_small_round = ETSP_NEVER,
     .first_round = 31,
     .period = 1,
     .share = 0.1,
     .share_if_suited = 0.7},
    /* Most small inputs are proved before its first round. */
    {.name = "halves",
     .separate = etsp_separate_halves,
     .quick = true,
     .first_small_round = 8,
     .period = 1},
    /* It finds nothing until the known cuts are settled. */
    {.name = "nested",
     .separate = etsp_separate_nested,
     .first_small_round = ETSP_NEVER,
     .period = 1},
};

const etsp_cut_family *etsp_family(int number) {
    return number >= 0 && number < (int)(sizeof FAMILIES / sizeof *FAMILIES) ? &FAMILIES[number]
                                                                             : NULL;
}

etsp_status etsp_find_cuts(etsp_context *context, const etsp_cut_family *family,
                           const etsp_cut_search *search, etsp_found_cuts *found) {
    *found = (etsp_found_cuts){0};
    if (search->known->points != search->graph->points || search->dimension < 0 ||
        search->effort < 0 || search->effort > 1000 || search->window < 1 ||
        (search->has_outside && !family->regional))
        return ETSP_INVALID;
    ETSP_GUARD(context, family->separate(context, search, found));
}
