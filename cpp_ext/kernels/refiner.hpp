// Small changes to the burns that are in use, made between solves.
//
// At an optimum, all small changes to those burns that have the same effect cost the same,
// to first order. So a weighted least-squares change is about as good as a new solve.
// Which burns fire is left to the solver.
#pragma once

#include <vector>

#include "kernels/posing.hpp"
#include "kernels/tracks.hpp"

namespace fg {

// How far a body's close approaches fall short of the aim.
struct Intrusion {
    double total_m;  // zero if every approach keeps enough of the margin
    double squares_m2;
};

class Refiner {
public:
    // It keeps references to both.
    Refiner(Tracks& tracks, const Posing& posing);

    const Tracks& tracks() const { return tracks_; }
    Intrusion intrusion(std::size_t body) { return measure(approaches(body)); }
    double delta_v_m_s(std::size_t body) const {
        return deputies_[body - 1].delta_v(tracks_.thrust(body));
    }

    // Forget how short the body's steps have had to be, as it now has quite another plan.
    void start_afresh(std::size_t body) { deputies_[body - 1].trust = 1.0; }

    // Make the thrust add `demand_m` to the final ROE, for at most `allowance_m_s` more delta-v.
    // If that cannot be done, nothing changes.
    bool meet_demand(std::size_t body, const Roe& demand_m, double allowance_m_s);

    // Take up to `steps` damped Gauss-Newton steps down delta-v + stiffness squares_m2 / 2,
    // meeting the demand, until the body is clear. With `least_gain_m_s`, a body that is clear goes
    // on while its steps gain more than that. Gives the intrusion before and after.
    std::pair<Intrusion, Intrusion> relax(std::size_t body, const Roe& demand_m, double stiffness,
                                          int steps, double least_gain_m_s);

private:
    struct Deputy {
        const Vec3* effects;
        const ThrustRange* limits;
        std::vector<double> durations_s;
        double trust;  // how much of a full step has been working
        // Its close approaches, in order of the other body, as of this revision of the tracks.
        std::vector<Encounter> approaches;
        std::uint64_t revision;

        double delta_v(const Thrust& thrust) const;
        double miss(const Thrust& thrust, const Roe& demand_m, std::size_t element) const;
        LeastChange towards(const Thrust& thrust, const Roe& demand_m) const;
        bool settle(Thrust& thrust, const Roe& demand_m) const;
    };

    const std::vector<Encounter>& approaches(std::size_t body);
    bool add_mirrored(std::size_t body, std::size_t other, std::vector<Encounter>& found) const;
    LeastChange away_from_others(std::size_t body, const Thrust& thrust, const Roe& demand_m);
    Intrusion measure(const std::vector<Encounter>& approaches) const;

    Tracks& tracks_;
    std::vector<Deputy> deputies_;
};

}  // namespace fg
