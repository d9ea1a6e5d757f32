#include "kernels/dip_screen.hpp"

#include <cstring>

#include "kernels/vector_code.hpp"

namespace fg {
namespace {

constexpr std::size_t kBlock = 8, kStride = 2 * kBlock;
using Floats = float __attribute__((vector_size(kBlock * sizeof(float))));
using Grains = std::int16_t __attribute__((vector_size(kStride * sizeof(std::int16_t))));
using WrappingGrains = std::uint16_t __attribute__((vector_size(sizeof(Grains))));

// If a straight path comes within range, the square of its middle's distance is at most that of the
// range plus a quarter of that of its length. These shares leave room for a curve too.
constexpr float kRoomForCurve = 1.3F, kRoomForChord = 0.3F;
// A path strays from its chord by less than the chord's length over two to this power.
constexpr int kSagShift = 3;
// For what rounding and the shifts drop.
constexpr double kSpareGrains = 4.0;

template <typename Vector, typename Element>
void load_gap(const Element* own, const Element* others, Vector& gap) {
    Vector from;
    std::memcpy(&gap, own, sizeof gap);
    std::memcpy(&from, others, sizeof from);
    gap -= from;
}

template <typename Mask>
bool any_of(const Mask& mask) {
    std::uint64_t parts[4];
    static_assert(sizeof parts == sizeof mask);
    std::memcpy(parts, &mask, sizeof parts);
    return (parts[0] | parts[1] | parts[2] | parts[3]) != 0;
}

}  // namespace

DipScreen::DipScreen(std::size_t bodies, std::size_t nodes, double grain_m)
    : intervals_(nodes - 1),
      row_length_((nodes / kStride + 2) * kStride),
      grains_per_m_(1.0 / grain_m),
      grains_(bodies * 3 * row_length_),
      states_(bodies * 6 * row_length_) {}

inline void DipScreen::find_dips_in_block(std::size_t body, std::size_t other, std::size_t node,
                                          float limit_m2,
                                          std::vector<std::size_t>& intervals) const {
    const float* own = &states_[body * 6 * row_length_ + node];
    const float* others = &states_[other * 6 * row_length_ + node];
    const auto load = [&](std::size_t axis, std::size_t ahead, Floats& gap) {
        load_gap(own + axis * row_length_ + ahead, others + axis * row_length_ + ahead, gap);
    };
    Floats start[3], end[3], middles{}, chords{};  // both squared, and the middles doubled
#pragma GCC unroll 3
    for (std::size_t axis = 0; axis < 3; ++axis) {
        load(axis, 0, start[axis]);
        load(axis, 1, end[axis]);
        middles += (start[axis] + end[axis]) * (start[axis] + end[axis]);
        chords += (end[axis] - start[axis]) * (end[axis] - start[axis]);
    }
    const auto is_near = middles < 4.0F * (limit_m2 + kRoomForChord * chords);
    if (!any_of(is_near)) return;
    Floats early{}, late{}, across{}, first{}, last{}, velocity;
#pragma GCC unroll 3
    for (std::size_t axis = 0; axis < 3; ++axis) {
        load(3 + axis, 0, velocity);
        early += start[axis] * velocity;
        load(3 + axis, 1, velocity);
        late += end[axis] * velocity;
        across += start[axis] * end[axis];
        first += start[axis] * start[axis];
        last += end[axis] * end[axis];
    }
    // Either the pair turns from closing to parting, or its chord does.
    const auto dips =
        is_near & (((early < 0.0F) & (late >= 0.0F)) | ((across < first) & (across < last)));
    if (!any_of(dips)) return;
    for (std::size_t at = 0; at < kBlock; ++at) {
        if (dips[at] != 0 && node + at < intervals_) intervals.push_back(node + at);
    }
}

// The first look asks whether the box round each chord comes within range on all three axes.
FG_VECTOR_CODE void DipScreen::find_dips(std::size_t body, std::size_t other, double within_m,
                                         std::vector<std::size_t>& intervals) const {
    const std::size_t length = row_length_;
    const std::uint16_t *own = &grains_[body * 3 * length], *others = &grains_[other * 3 * length];
    const float limit_m2 = kRoomForCurve * float(within_m) * float(within_m);
    const auto range = static_cast<std::int16_t>(
        std::fmin(within_m * grains_per_m_ + kSpareGrains, double(INT16_MAX)));
    for (std::size_t node = 0; node < intervals_; node += kStride) {
        Grains outside{}, sag{};
#pragma GCC unroll 3
        for (std::size_t axis = 0; axis < 3; ++axis) {
            const std::size_t at = axis * length + node;
            WrappingGrains first, second;
            load_gap(own + at, others + at, first);
            load_gap(own + at + 1, others + at + 1, second);
            const Grains start = Grains(first), end = Grains(second);
            const Grains low = start < end ? start : end, high = start < end ? end : start;
            const Grains beyond = low > ~high ? low : ~high;  // ~ negates, and cannot overflow
            outside = beyond > outside ? beyond : outside;
            sag += Grains((WrappingGrains(high) - WrappingGrains(low)) >> kSagShift);
        }
        if (!any_of(outside - sag <= range)) continue;
        find_dips_in_block(body, other, node, limit_m2, intervals);
        find_dips_in_block(body, other, node + kBlock, limit_m2, intervals);
    }
}

}  // namespace fg
