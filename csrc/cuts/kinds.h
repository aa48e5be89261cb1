/* What differs between the kinds of cut that record.h describes. */
#ifndef ETSP_KINDS_H
#define ETSP_KINDS_H

#include "cuts/record.h"

typedef struct {
    bool has_parameter;
    /* Whether a record proves its inequality. Its sets are known to be proper. `marks` has a 0 for
     * each point, and is left so. */
    bool (*is_valid)(etsp_context *context, const int *cut, int sets, int *marks);
    /* What its sets' surpluses and any odd edges add up to, at least; or for a tight set, at most.
     */
    int (*need)(const int *cut);
} etsp_kind_rules;

/* NULL for a code that is no kind's. */
const etsp_kind_rules *etsp_rules_of(const int *cut);

#endif
