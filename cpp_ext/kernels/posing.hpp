// Turns a deputy's needs into a solver's problem, scaled to order one, and the solver's controls
// back into thrust.
#pragma once

#include <vector>

#include "kernels/least_change.hpp"
#include "kernels/manoeuvre.hpp"
#include "kernels/terminal_rows.hpp"

namespace fg {

// What the burns of one timetable do to the final ROE, in one linear model.
struct BurnModel {
    // A burn whose range is empty is barred, and has no effect.
    BurnModel(const LinearModel& model, const Span* slots, const ThrustRange* ranges,
              std::size_t burns, double end_s);

    // About what this demand asks of every burn.
    double mean_thrust_m_s2(const Roe& demand_m) const;

    std::vector<Vec3> effects;  // [element][burn], per unit of acceleration
    TerminalRows terminal;
    double burning_s = 0.0, unit_s, metres_per_thrust;
    double last_start_s = 0.0;  // of the last slot that is not empty
};

// Arrays are [deputy][burn].
struct Thrusters {
    std::vector<Span> slots;
    std::vector<ThrustRange> ranges;
    std::vector<double> prices;      // what a burn's delta-v counts for
    std::vector<double> rated_m_s2;  // [deputy]
};

// Half-planes `rows . thrust >= bounds_m`, where each row has a vector for every burn.
struct CutRows {
    const Vec3* rows;
    const double* bounds_m;
    std::size_t count;
};

enum class Target { kExact, kInMetres, kNone };

// The parts of `fg_problem` that are not the caller's own, for `free_burns` only.
struct ScaledProblem {
    double *cost, *limit;
    Vec3* terminal;
    double* target;
    Vec3* cut_rows;
    double* cut_bounds;
};

class Posing {
public:
    // `demands_m` and `detour_m_s` are what the thrust is likely to be asked for. They set each
    // deputy's unit of thrust.
    Posing(const DeputyModels& models, Thrusters thrusters, double end_s,
           const std::vector<Roe>& demands_m, double detour_m_s);

    std::size_t deputies() const { return units_m_s2_.size(); }
    std::size_t burns() const { return burns_; }
    const BurnModel& model(std::size_t deputy) const { return models_[index_[deputy]]; }
    const ThrustRange* ranges(std::size_t deputy) const {
        return &thrusters_.ranges[deputy * burns_];
    }
    double unit_m_s2(std::size_t deputy) const { return units_m_s2_[deputy]; }

    Roe effect_m(std::size_t deputy, const Vec3* thrust) const;

    // `timing` prices thrust at evenly spaced times, from the first burn to the last; it may be
    // empty.
    void pose(std::size_t deputy, Target target, const Roe& demand_m, const CutRows& cuts,
              const std::vector<std::size_t>& free_burns, const std::vector<double>& timing,
              const ScaledProblem& out) const;

    // Writes thrust that is within the limit and has no traces, and each burn's size before the
    // traces went. With `has_minimum`, a burn under half of its minimum is a trace too.
    void read(std::size_t deputy, const Vec3* controls, const std::vector<std::size_t>& free_burns,
              double trace_share, bool has_minimum, Vec3* thrust, double* sizes_m_s2) const;

private:
    double timing_price(std::size_t deputy, std::size_t burn,
                        const std::vector<double>& timing) const;

    Thrusters thrusters_;
    std::size_t burns_;
    std::vector<BurnModel> models_;
    std::vector<std::size_t> index_;  // by deputy
    std::vector<double> units_m_s2_;
};

}  // namespace fg
