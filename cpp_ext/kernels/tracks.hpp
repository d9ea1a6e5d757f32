// The planner's picture of where everyone is: the last nonlinear flight, plus the linear
// effect of every change of thrust since. Continuous in time, by cubics between nodes.
#pragma once

#include <optional>
#include <vector>

#include "kernels/dip_screen.hpp"
#include "kernels/j2_flight.hpp"
#include "kernels/linear_model.hpp"
#include "kernels/stop_tracks.hpp"

namespace fg {

// The distance wanted between any two bodies. Near an end of the manoeuvre, a pair is asked for
// no more room than it has at that end.
struct Spacing {
    double keep_out_m, margin_m;
    double start_grace_s, end_grace_s;  // with no end grace, the final state is guarded too
};

class Tracks {
public:
    // Call `fly` before anything else. `uncertainty_m` is how far off each deputy may be at each
    // switch time. Where a pair's is more than the margin, it takes the margin's place. `extent`
    // has the largest of each element, as a small formation is followed in fewer steps.
    Tracks(const DeputyModels& models, Manoeuvre manoeuvre, const Spacing& spacing,
           std::vector<double> uncertainty_m, const Roe& extent);

    const Manoeuvre& manoeuvre() const { return manoeuvre_; }
    bool has_flown() const { return !times_s_.empty(); }
    // From now on, the passes that follow a loss of thrust count as close approaches too.
    void watch_stops(std::shared_ptr<const FreeMotion> motion, const PassiveSpacing& spacing,
                     std::vector<bool> can_thrust);
    bool watches_stops() const { return stops_.has_value(); }

    // Replace the picture by a nonlinear flight of the present thrust, as it would really be fired:
    // a burn's delta-v may come in part of its slot. Gives the final ROE.
    std::vector<Roe> fly(const Manoeuvre& flown);
    std::vector<Vec3> thrust(std::size_t body) const;
    void set_thrust(std::size_t body, const Vec3* accelerations);

    // Every local minimum of distance to `other` that is under `within_m`.
    void add_close_approaches(std::size_t body, std::size_t other, double within_m,
                              double within_passive_aims, std::vector<Encounter>& found) const;
    // It rises whenever any body's track changes. This is its value after that body's last change.
    std::uint64_t revision(std::size_t body) const { return revisions_[body]; }
    std::uint64_t revision() const { return revision_; }
    double widest_aim_m() const { return widest_aim_m_; }

    // The half-plane `row . accelerations >= bound` that keeps `body` at the aim along the
    // encounter's direction. Writes one vector per burn to `row`, and returns the bound.
    double cut(std::size_t body, const Encounter& encounter, Vec3* row) const;
    // The row alone, and perhaps only its entries for these burns.
    void cut_row(std::size_t body, const Encounter& encounter,
                 const std::vector<std::size_t>& burns, Vec3* row) const;

private:
    // Single precision serves for changes of state.
    using Octet = float __attribute__((vector_size(8 * sizeof(float))));
    // What one linear model says at a node. Each octet is a state and two spare numbers.
    struct alignas(sizeof(Octet)) Maps {
        Octet per_epoch_element[6];
        Octet per_thrust[3];  // of the common timetable's burn in progress, so far
    };
    // The time over which the linear model spreads a burn, and what that adds to the elements.
    struct Slot {
        Span span;
        PerElement integral_at_start, effect;
    };

    const Slot* slots_of(std::size_t body) const { return slots_[timetable_of(body)].data(); }
    std::size_t timetable_of(std::size_t body) const {
        return manoeuvre_.has_common_timetable() ? models_.index[body - 1] : body - 1;
    }
    void place_nodes(const std::vector<double>& arc_times_s);
    void place_slots();
    void add_thrust_maps();
    PerElement thrust_integral(std::size_t model, double time_s) const;
    void store(std::size_t body, std::size_t node, const State& state);
    void shift(std::size_t body, const Vec3* change);
    void measure_bulge(std::size_t body);
    std::size_t nodes() const { return times_s_.size(); }
    State relative(std::size_t body, std::size_t other, std::size_t node) const {
        return states_[body * nodes() + node] - states_[other * nodes() + node];
    }
    Cubic relative_path(std::size_t body, std::size_t other, std::size_t interval) const;
    Encounter encounter(std::size_t body, std::size_t other, double time_s, Vec3 offset,
                        Vec3 motion) const;
    double uncertainty(std::size_t body, double time_s) const;
    double aim(std::size_t body, std::size_t other, double time_s) const;

    DeputyModels models_;
    Manoeuvre manoeuvre_;
    Spacing spacing_;
    std::vector<double> uncertainty_m_;  // [deputy][switch time]
    double widest_aim_m_;
    std::optional<StopTracks> stops_;
    bool is_uncertain_;
    double nodes_per_revolution_, steps_per_revolution_;
    std::vector<double> times_s_;                     // of the nodes
    std::vector<std::size_t> arcs_;                   // by interval
    std::vector<double> arc_times_s_;                 // that the nodes were placed for
    std::vector<std::vector<Maps>> maps_;             // [model][node]
    std::vector<std::vector<PerElement>> integrals_;  // what steady thrust has added, likewise
    std::vector<std::vector<Slot>> slots_;  // [deputy, or model if the timetable is common][burn]
    std::vector<State> states_;             // [body][node], relative to the chief, in its RTN frame
    double grain_m_;
    DipScreen screen_;
    std::vector<double> bulges_m_;  // by body: about how far thrust bends its path from a chord
    std::uint64_t revision_ = 0;
    std::vector<std::uint64_t> revisions_;
};

}  // namespace fg
