#include "kernels/filter.hpp"

#include <algorithm>
#include <optional>

#include "kernels/j2_flight.hpp"

namespace fg {
namespace {

// Within this share of the perigee's radius, the chief's linear model serves a deputy's filter.
constexpr double kNear = 0.002;

double size2_m2(const Roe& roe) {
    double sum = 0.0;
    for (const double element : roe) sum += element * element;
    return sum;
}

bool is_near(const Elements& chief, const Roe& roe) {
    const double near_m =
        kNear * chief.a * (1.0 - std::sqrt(chief.ex * chief.ex + chief.ey * chief.ey));
    return size2_m2(roe) < near_m * near_m;
}

}  // namespace

double credible_drag_m_s2(const FilterState& state, const Covariance& covariance, double known_m_s2,
                          double sigmas) {
    const double found = state.back() - known_m_s2;
    const double doubt =
        sigmas * sigmas * std::fabs(covariance.back().back()) / std::max(found * found, 1e-300);
    return known_m_s2 + found * std::max(1.0 - doubt, 0.0);
}

Elements predict(const RoeFrame& frame, const Elements& chief_mean, const Estimates& estimates,
                 Span span, const CommandedBurn* burn, const FilterTuning& tuning) {
    const std::size_t deputies = estimates.deputies;
    const double duration_s = span.end_s - span.start_s;
    const LinearModel model(chief_mean, frame);
    const FilterStep shared(model, duration_s);
    std::vector<Roe> roe(deputies);
    std::vector<Vec3> thrust(deputies);
    std::vector<double> drag_m_s2(deputies);
    for (std::size_t deputy = 0; deputy < deputies; ++deputy) {
        const FilterState& state = estimates.states[deputy];
        Covariance &any = estimates.covariances[deputy],
                   &healthy = estimates.healthy_covariances[deputy];
        std::copy_n(state.begin(), 6, roe[deputy].begin());
        drag_m_s2[deputy] = state.back();
        const bool is_firing = burn != nullptr && burn->spans[deputy].start_s <= span.start_s &&
                               span.end_s <= burn->spans[deputy].end_s;
        if (is_firing) {
            thrust[deputy] = burn->efficiency[deputy] * burn->thrust[deputy] +
                             Vec3{state[6], state[7], state[8]};
        }
        const double drag =
            credible_drag_m_s2(state, any, estimates.known_drag_m_s2[deputy], tuning.drag_sigmas);
        const double burn_misfit_m = is_firing
                                         ? tuning.misfit_per_burn * norm(burn->thrust[deputy]) *
                                               duration_s / model.chief().mean_motion
                                         : 0.0;
        const Disturbance disturbance{
            is_firing ? 1.0 : 0.0,
            tuning.wander_m2_s3 + tuning.wander_per_size2_s3 * size2_m2(roe[deputy]) +
                tuning.wander_per_drag2_s * drag * drag,
            tuning.drag_walk_m2_s5 + tuning.drag_walk_per_drag2_s * drag * drag,
            tuning.misfit_per_size2_s * size2_m2(roe[deputy]) * duration_s +
                burn_misfit_m * burn_misfit_m};
        std::optional<FilterStep> own;
        if (!is_near(chief_mean, roe[deputy]))
            own.emplace(LinearModel(chief_mean, frame, roe[deputy]), duration_s);
        const FilterStep& step = own ? *own : shared;
        const bool are_same = any == healthy;  // as they are after every fix
        any = step.spread(any, disturbance);
        healthy = are_same ? any : step.spread(healthy, disturbance);
    }
    std::vector<State> states(1 + deputies);
    frame.formation_states(chief_mean, roe.data(), deputies, states.data());
    const Manoeuvre manoeuvre(std::move(states), {0.0, duration_s, duration_s}, std::move(thrust),
                              std::move(drag_m_s2));
    J2Flight flight(manoeuvre);
    flight.advance(0, duration_s);
    const Elements chief = frame.mean_formation(flight.states().data(), 1 + deputies, roe.data());
    for (std::size_t deputy = 0; deputy < deputies; ++deputy) {
        std::copy_n(roe[deputy].begin(), 6, estimates.states[deputy].begin());
    }
    return chief;
}

std::vector<RoeCovariance> fix_covariances(const RoeFrame& frame, const Elements& chief_mean,
                                           const std::vector<Roe>& roe, double position_m,
                                           double velocity_m_s) {
    const auto about = [&](const Roe& place) {
        return fix_covariance(roe_partials(frame, chief_mean, place), position_m, velocity_m_s);
    };
    std::vector<RoeCovariance> noises(roe.size(), about({}));
    for (std::size_t deputy = 0; deputy < roe.size(); ++deputy) {
        if (!is_near(chief_mean, roe[deputy])) noises[deputy] = about(roe[deputy]);
    }
    return noises;
}

}  // namespace fg
