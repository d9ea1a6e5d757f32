#include "kernels/posing.hpp"

#include <algorithm>
#include <utility>

namespace fg {
namespace {

// A limit that is huge beside the thrust in use ruins a solve, and is never reached.
constexpr double kMaxScaledLimit = 1e3;
// The unit of thrust is so many times the mean that is needed, as few of the burns will fire.
constexpr double kUnitOverMean = 3.0;
// Even if every control is smaller than this, what counts as a trace is judged by it.
constexpr double kLeastLargest = 1e-4;

bool is_barred(const ThrustRange& range) { return !(range.most > 0.0); }
double duration_s(Span span) { return span.end_s - span.start_s; }

std::vector<Vec3> final_effects(const LinearModel& model, const Span* slots,
                                const ThrustRange* ranges, std::size_t burns, double end_s) {
    const RoeMap to_final = model.roe_map(end_s);
    std::vector<Vec3> effects(6 * burns);
    for (std::size_t burn = 0; burn < burns; ++burn) {
        if (is_barred(ranges[burn])) continue;
        const PerElement effect =
            to_final * model.burn_effect(slots[burn].start_s, slots[burn].end_s);
        for (std::size_t element = 0; element < 6; ++element) {
            effects[element * burns + burn] = effect[element];
        }
    }
    return effects;
}

}  // namespace

BurnModel::BurnModel(const LinearModel& model, const Span* slots, const ThrustRange* ranges,
                     std::size_t burns, double end_s)
    : effects(final_effects(model, slots, ranges, burns, end_s)), terminal(effects) {
    double count = 0.0;
    for (std::size_t burn = 0; burn < burns; ++burn) {
        if (duration_s(slots[burn]) == 0.0) continue;
        burning_s += duration_s(slots[burn]);
        last_start_s = slots[burn].start_s;
        count += 1.0;
    }
    unit_s = burning_s / count;
    metres_per_thrust = unit_s / model.chief().mean_motion;
}

double BurnModel::mean_thrust_m_s2(const Roe& demand_m) const {
    double sum = 0.0;
    for (const double part : terminal.whitened(demand_m)) sum += part * part;
    return std::sqrt(sum) * 6.0 / static_cast<double>(effects.size());
}

Posing::Posing(const DeputyModels& models, Thrusters thrusters, double end_s,
               const std::vector<Roe>& demands_m, double detour_m_s)
    : thrusters_(std::move(thrusters)), burns_(thrusters_.slots.size() / demands_m.size()) {
    const auto slots = [&](std::size_t deputy) { return &thrusters_.slots[deputy * burns_]; };
    std::vector<std::size_t> owners;
    for (std::size_t deputy = 0; deputy < demands_m.size(); ++deputy) {
        const auto is_alike = [&](std::size_t owner) {
            bool alike = models.index[owner] == models.index[deputy];
            for (std::size_t burn = 0; alike && burn < burns_; ++burn) {
                const Span own = slots(deputy)[burn], other = slots(owner)[burn];
                alike = own.start_s == other.start_s && own.end_s == other.end_s &&
                        is_barred(ranges(deputy)[burn]) == is_barred(ranges(owner)[burn]);
            }
            return alike;
        };
        const auto owner = std::find_if(owners.begin(), owners.end(), is_alike);
        index_.push_back(static_cast<std::size_t>(owner - owners.begin()));
        if (owner == owners.end()) {
            owners.push_back(deputy);
            models_.emplace_back(models.of(deputy), slots(deputy), ranges(deputy), burns_, end_s);
        }
        const BurnModel& own = model(deputy);
        double unit = kUnitOverMean *
                      std::max(own.mean_thrust_m_s2(demands_m[deputy]), detour_m_s / own.burning_s);
        for (std::size_t burn = 0; burn < burns_; ++burn) {
            if (!is_barred(ranges(deputy)[burn])) unit = std::max(unit, ranges(deputy)[burn].least);
        }
        units_m_s2_.push_back(std::min(unit, thrusters_.rated_m_s2[deputy]));
    }
}

Roe Posing::effect_m(std::size_t deputy, const Vec3* thrust) const {
    Roe sums;
    for (std::size_t element = 0; element < 6; ++element) {
        sums[element] = sum_of_dots(&model(deputy).effects[element * burns_], thrust, burns_);
    }
    return sums;
}

double Posing::timing_price(std::size_t deputy, std::size_t burn,
                            const std::vector<double>& timing) const {
    if (timing.size() < 2 || !(model(deputy).last_start_s > 0.0)) return 1.0;
    const double share =
        thrusters_.slots[deputy * burns_ + burn].start_s / model(deputy).last_start_s;
    const double place = std::min(share, 1.0) * static_cast<double>(timing.size() - 1);
    const std::size_t before = std::min(static_cast<std::size_t>(place), timing.size() - 2);
    return timing[before] + (place - double(before)) * (timing[before + 1] - timing[before]);
}

void Posing::pose(std::size_t deputy, Target target, const Roe& demand_m, const CutRows& cuts,
                  const std::vector<std::size_t>& free_burns, const std::vector<double>& timing,
                  const ScaledProblem& out) const {
    const BurnModel& own = model(deputy);
    const double unit = units_m_s2_[deputy], per_metre = 1.0 / own.metres_per_thrust;
    const bool is_exact = target == Target::kExact;
    const Vec3* terminal = is_exact ? own.terminal.rows.data() : own.effects.data();
    const double scale = is_exact ? 1.0 : target == Target::kInMetres ? per_metre : 0.0;
    const std::size_t width = free_burns.size();
    for (std::size_t k = 0; k < width; ++k) {
        const std::size_t burn = free_burns[k], at = deputy * burns_ + burn;
        // A barred burn is posed as padding is: with a cost, and no effect.
        const bool barred = is_barred(thrusters_.ranges[at]);
        out.cost[k] = (barred ? 1.0 : duration_s(thrusters_.slots[at]) / own.unit_s) *
                      thrusters_.prices[at] * timing_price(deputy, burn, timing);
        out.limit[k] = barred ? 1.0 : std::min(thrusters_.ranges[at].most / unit, kMaxScaledLimit);
        for (std::size_t element = 0; element < 6; ++element) {
            out.terminal[element * width + k] = scale * terminal[element * burns_ + burn];
        }
        for (std::size_t cut = 0; cut < cuts.count; ++cut) {
            out.cut_rows[cut * width + k] =
                (barred ? 0.0 : per_metre) * cuts.rows[cut * burns_ + burn];
        }
    }
    const Roe wanted = is_exact ? own.terminal.whitened(demand_m) : demand_m;
    for (std::size_t element = 0; element < 6; ++element) {
        out.target[element] = scale * wanted[element] / unit;
    }
    for (std::size_t cut = 0; cut < cuts.count; ++cut) {
        out.cut_bounds[cut] = per_metre * cuts.bounds_m[cut] / unit;
    }
}

void Posing::read(std::size_t deputy, const Vec3* controls,
                  const std::vector<std::size_t>& free_burns, double trace_share, bool has_minimum,
                  Vec3* thrust, double* sizes_m_s2) const {
    const double unit = units_m_s2_[deputy];
    std::fill_n(thrust, burns_, Vec3{});
    std::fill_n(sizes_m_s2, burns_, 0.0);
    double largest = kLeastLargest * unit;
    for (std::size_t k = 0; k < free_burns.size(); ++k) {
        largest = std::max(largest, sizes_m_s2[free_burns[k]] = unit * norm(controls[k]));
    }
    const double trace_m_s2 = trace_share * std::min(largest, unit);
    for (std::size_t k = 0; k < free_burns.size(); ++k) {
        const double size = sizes_m_s2[free_burns[k]];
        const auto [least, most] = ranges(deputy)[free_burns[k]];
        if (size > std::max(trace_m_s2, has_minimum ? least / 2.0 : 0.0) && most > 0.0) {
            thrust[free_burns[k]] = (unit * most / std::max(size, most)) * controls[k];
        }
    }
}

}  // namespace fg
