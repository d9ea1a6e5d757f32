// The planner's picture of where each deputy would drift, if its thrust stopped at any instant.
// Like `Tracks`, it is the last nonlinear flight plus the linear effect of every change since.
#pragma once

#include <memory>
#include <vector>

#include "kernels/drift_passes.hpp"
#include "kernels/encounter.hpp"
#include "kernels/linear_model.hpp"
#include "kernels/manoeuvre.hpp"

namespace fg {

// The distance wanted after a stop. Near an end of the manoeuvre, a pair is asked for little more
// than it has at that end.
struct PassiveSpacing {
    double limit_m, margin_m, horizon_s;
    double start_grace_s, end_grace_s;
    bool against_all;
};

class StopTracks {
public:
    // `slots` is the manoeuvre as the planner sees it. A body that has no thrust cannot lose it.
    StopTracks(std::shared_ptr<const FreeMotion> motion, DeputyModels models,
               const Manoeuvre& slots, const PassiveSpacing& spacing, std::vector<bool> can_thrust);

    // Start again from a flight of `thrust`, which is [deputy][burn], as it is really fired.
    void fly(const Manoeuvre& flown, const std::vector<Vec3>& thrust);
    void set_thrust(std::size_t body, const Vec3* accelerations);

    void add_close_approaches(std::size_t body, std::size_t other, double within_aims,
                              std::vector<Encounter>& found) const;
    // Writes to `row` how each burn moves the body along the encounter's direction. Gives how far
    // along it the body is now.
    double gradient(std::size_t body, const Encounter& at, Vec3* row) const;

private:
    // One burn, in equal pieces of its firing. Effects are on the epoch ROE, per mean acceleration.
    struct Firing {
        Span span;
        std::vector<PerElement> effects_so_far;
        Roe residual;  // what the flight added beyond that
    };
    struct Body {
        DriftElements start;
        std::vector<Firing> firings;
        DriftPath path;
        FlownTrack flown;
    };
    struct Room {
        double start_m, end_m;
    };

    Firing firing_in(const LinearModel& model, Span slot, Span fired) const;
    void measure_residuals(const Manoeuvre& flown, std::size_t body, const Vec3* thrust);
    void measure_rooms();
    double aim(std::size_t body, std::size_t other, double stop_s) const;

    std::shared_ptr<const FreeMotion> motion_;
    DeputyModels models_;
    Manoeuvre slots_;
    PassiveSpacing spacing_;
    std::vector<bool> can_thrust_;
    std::vector<Body> bodies_;
    std::vector<Room> rooms_;  // [body][other]
};

}  // namespace fg
