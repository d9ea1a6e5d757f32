#include "kernels/filter.hpp"

#include <algorithm>

#include "kernels/j2_flight.hpp"

namespace fg {

Elements predict(const RoeFrame& frame, const Elements& chief_mean, const Estimates& estimates,
                 const FilterArc& arc, const ProcessNoise& noise) {
    const std::size_t deputies = estimates.deputies;
    std::vector<Roe> roe(deputies);
    std::vector<double> drag_m_s2(deputies);
    for (std::size_t deputy = 0; deputy < deputies; ++deputy) {
        std::copy_n(estimates.states[deputy].begin(), 6, roe[deputy].begin());
        drag_m_s2[deputy] = estimates.states[deputy].back();
        double size2_m2 = 0.0;
        for (const double element : roe[deputy]) size2_m2 += element * element;
        const double drag2 = arc.credible_drag_m_s2[deputy] * arc.credible_drag_m_s2[deputy];
        const Disturbance disturbance{arc.is_firing[deputy],
                                      noise.wander_m2_s3 + noise.wander_per_size2_s3 * size2_m2 +
                                          noise.wander_per_drag2_s * drag2,
                                      noise.drag_walk_m2_s5 + noise.drag_walk_per_drag2_s * drag2};
        const FilterStep step(LinearModel(chief_mean, frame, roe[deputy]), arc.duration_s);
        Covariance &any = estimates.covariances[deputy],
                   &healthy = estimates.healthy_covariances[deputy];
        const bool are_same = any == healthy;  // as they are after every fix
        any = step.spread(any, disturbance);
        healthy = are_same ? any : step.spread(healthy, disturbance);
    }
    std::vector<State> states(1 + deputies);
    frame.formation_states(chief_mean, roe.data(), deputies, states.data());
    const Manoeuvre manoeuvre(std::move(states), {0.0, arc.duration_s, arc.duration_s},
                              {arc.thrust, arc.thrust + deputies}, std::move(drag_m_s2));
    J2Flight flight(manoeuvre);
    flight.advance(0, arc.duration_s);
    const Elements chief = frame.mean_formation(flight.states().data(), 1 + deputies, roe.data());
    for (std::size_t deputy = 0; deputy < deputies; ++deputy) {
        std::copy_n(roe[deputy].begin(), 6, estimates.states[deputy].begin());
    }
    return chief;
}

}  // namespace fg
