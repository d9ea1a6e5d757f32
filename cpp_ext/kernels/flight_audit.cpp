#include "kernels/flight_audit.hpp"

#include <algorithm>
#include <limits>

#include "kernels/path_bounds.hpp"
#include "kernels/vector_code.hpp"

// Within one step a pair's relative position d(t) is smooth, and differs from the cubic
// through its end states by at most h^4/384 max|d''''|. That cubic in turn differs from its
// chord by at most max|p''|/8. Distance to a chord is exact, so subtracting both terms
// bounds the distance from below over the whole step, however fast the pair crosses.

namespace fg {
namespace {

constexpr int kFineChords = 32;

// Relative to the chief, each body keeps within its stray of a straight run through a step.
// Each quantity is a row with an entry for every body, so that many pairs are tested at once.
class Runs {
public:
    explicit Runs(std::size_t bodies) : bodies_(bodies), rows_(7 * bodies) {}

    void set(std::size_t body, Vec3 start, Vec3 end, double stray_m) {
        const Vec3 middle = 0.5 * (start + end), half = 0.5 * (end - start);
        const double values[] = {middle.x, middle.y, middle.z, half.x, half.y, half.z, stray_m};
        for (std::size_t row = 0; row < 7; ++row) rows_[row * bodies_ + body] = values[row];
    }

    // For each earlier body, a number that is at least zero only if the pair stays `within_m`
    // apart, by (a + b)^2 <= 5/4 a^2 + 5 b^2.
    FG_VECTOR_CODE void find_room(std::size_t body, double within_m,
                                  double* __restrict room_m2) const {
        const double* strays_m = &rows_[6 * bodies_];
        for (std::size_t other = 0; other < body; ++other) {
            const auto apart = [&](std::size_t row) {
                return rows_[row * bodies_ + body] - rows_[row * bodies_ + other];
            };
            const Vec3 gap{apart(0), apart(1), apart(2)}, half{apart(3), apart(4), apart(5)};
            const double clear = within_m + strays_m[body] + strays_m[other];
            room_m2[other] = dot(gap, gap) - (1.25 * clear * clear + 5.0 * dot(half, half));
        }
    }

private:
    std::size_t bodies_;
    std::vector<double> rows_;
};

class SeparationBound {
public:
    SeparationBound(const Manoeuvre& manoeuvre, FlightAudit& audit,
                    const std::vector<bool>& passive)
        : manoeuvre_(manoeuvre),
          audit_(audit),
          passive_(passive),
          runs_(manoeuvre.bodies()),
          room_m2_(manoeuvre.bodies()) {
        passive_.resize(manoeuvre.bodies());
    }

    void cover_step(const std::vector<State>& before, const std::vector<State>& after,
                    std::size_t arc, double start_s, double h) {
        const double pace_before = pace_ > 0.0 ? pace_ : fastest_pace(before);
        pace_ = fastest_pace(after);
        const double w = std::max(pace_before, pace_);
        for (std::size_t body = 1; body < before.size(); ++body) {
            const State start = before[body] - before[0], end = after[body] - after[0];
            const Cubic path(start, end, h);
            const double stray_m =
                0.25 * (norm(path.c2 + path.c3) + norm(path.c3)) +
                interpolation_error(start, end, norm(manoeuvre_.push(body, arc)), w, h);
            runs_.set(body, start.position, end.position, stray_m);
            if (!std::isfinite(stray_m)) record(0.0, start_s, 0, body);
        }
        for (std::size_t second = 1; second < before.size(); ++second) {
            runs_.find_room(second, audit_.min_separation_m, room_m2_.data());
            for (std::size_t first = 0; first < second; ++first) {
                if (room_m2_[first] >= 0.0) continue;
                if (passive_[first] && passive_[second]) continue;
                const State start = before[second] - before[first];
                const State end = after[second] - after[first];
                const double thrust =
                    norm(manoeuvre_.push(second, arc) - manoeuvre_.push(first, arc));
                const ChordApproach closest =
                    bound_pair(Cubic(start, end, h), interpolation_error(start, end, thrust, w, h));
                record(closest.distance, start_s + closest.fraction * h, first, second);
            }
        }
    }

private:
    ChordApproach bound_pair(const Cubic& path, double error) const {
        const double sag = sag_of(path);
        ChordApproach closest = closest_on_chord(path.c0, path.at(1.0));
        closest.distance -= sag + error;
        if (closest.distance >= audit_.min_separation_m) return closest;

        closest.distance = std::numeric_limits<double>::infinity();
        Vec3 start = path.c0;
        for (int chord = 0; chord < kFineChords; ++chord) {
            const Vec3 end = path.at((chord + 1.0) / kFineChords);
            const ChordApproach here = closest_on_chord(start, end);
            if (here.distance < closest.distance) {
                closest = {here.distance, (chord + here.fraction) / kFineChords};
            }
            start = end;
        }
        closest.distance -= sag / (kFineChords * kFineChords) + error;
        return closest;
    }

    void record(double distance, double time_s, std::size_t first, std::size_t second) {
        distance = distance > 0.0 ? distance : 0.0;  // NaN counts as contact
        if (distance < audit_.min_separation_m) {
            audit_.min_separation_m = distance;
            audit_.closest_time_s = time_s;
            audit_.closest_first = first;
            audit_.closest_second = second;
        }
    }

    const Manoeuvre& manoeuvre_;
    FlightAudit& audit_;
    std::vector<bool> passive_;
    Runs runs_;
    std::vector<double> room_m2_;
    double pace_ = 0.0;  // at the end of the last step
};

}  // namespace

FlightAudit audit_flight(const Manoeuvre& manoeuvre, const std::vector<bool>& passive) {
    const std::vector<double>&times = manoeuvre.arc_times_s(), &switches = manoeuvre.switch_times_s;
    const std::size_t bodies = manoeuvre.bodies();
    FlightAudit audit{std::vector<Roe>(switches.size() * (bodies - 1)),
                      std::numeric_limits<double>::infinity(), 0.0, 0, 1};
    SeparationBound bound(manoeuvre, audit, passive);
    J2Flight flight(manoeuvre);
    std::vector<State> before;
    std::size_t recorded = 0;
    const auto record_roe = [&](double time_s) {
        for (; recorded < switches.size() && switches[recorded] <= time_s; ++recorded) {
            manoeuvre.frame.mean_formation(flight.states().data(), bodies,
                                           audit.roe.data() + recorded * (bodies - 1));
        }
    };
    record_roe(times[0]);
    for (std::size_t arc = 0; arc + 1 < times.size(); ++arc) {
        for (double left_s = times[arc + 1] - times[arc]; left_s != 0.0;) {
            const double h = flight.next_step_s(left_s);
            before = flight.states();
            flight.advance(arc, h);
            bound.cover_step(before, flight.states(), arc, times[arc + 1] - left_s, h);
            left_s -= h;
        }
        record_roe(times[arc + 1]);
    }
    return audit;
}

}  // namespace fg
