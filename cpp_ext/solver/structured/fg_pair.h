/* A slack and its multiplier: both stay positive, while their product is driven to zero.
 *
 * The linear system gives the step of one, the lead. The other's follows from the product. */
#ifndef FG_PAIR_H
#define FG_PAIR_H

#include "fg_lanes.h"

typedef struct {
    lanes lead, follower;
    lanes lead_step, follower_step;
    lanes inverse_lead;
} pair;

/* For the primal and the dual variables: the inverse of the longest step that stays inside. */
typedef struct {
    lanes primal, dual;
} crowding;

static inline void start_pair(pair* p, lanes lead, lanes follower) {
    const pair fresh = {lead, follower, all(0.0), all(0.0), 1.0 / lead};
    *p = fresh;
}

static inline lanes product_of(const pair* p) { return p->lead * p->follower; }

/* How far the follower falls for each unit that the lead rises. */
static inline lanes ratio_of(const pair* p) { return p->follower * p->inverse_lead; }

/* Gives the follower's step if the lead stays, with the second-order term of any step so far. */
static inline lanes aim_pair(pair* p, double target, lanes is_live) {
    const lanes wanted = target - p->lead_step * p->follower_step;
    p->follower_step = is_live * (wanted * p->inverse_lead - p->follower);
    return p->follower_step;
}

static inline void direct_pair(pair* p, lanes lead_step, lanes* of_leads, lanes* of_followers) {
    p->lead_step = lead_step;
    p->follower_step -= ratio_of(p) * lead_step;
    *of_leads = larger(*of_leads, -lead_step * p->inverse_lead);
    *of_followers = larger(*of_followers, -p->follower_step / p->follower);
}

static inline void advance_pair(pair* p, double lead_length, double follower_length) {
    start_pair(p, p->lead + lead_length * p->lead_step,
               p->follower + follower_length * p->follower_step);
}

#endif
