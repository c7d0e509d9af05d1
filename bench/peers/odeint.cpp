// An ensemble in Boost.odeint, with OpenMP over the members. Macros choose the equations, the stepper and the reals.
#include <array>
#include <boost/numeric/odeint/integrate/integrate_adaptive.hpp>
#include <boost/numeric/odeint/integrate/integrate_n_steps.hpp>
#include <boost/numeric/odeint/stepper/generation.hpp>
#include <boost/numeric/odeint/stepper/runge_kutta4.hpp>
#include <cmath>
#include <cstring>

#include "serve.h"

using Scalar = SCALAR;
#ifdef VECTOR_BYTES
// A member in each lane.
typedef Scalar Real __attribute__((vector_size(VECTOR_BYTES)));
#else
using Real = Scalar;
#endif
constexpr int LANES = sizeof(Real) / sizeof(Scalar);

static inline Real literal(Scalar value) { return value - Real{}; }

using std::cos, std::sin, std::sqrt;
#include EQUATIONS

namespace odeint = boost::numeric::odeint;
using State = std::array<Real, SIZE>;
using Stepper = odeint::STEPPER<State, Scalar>;

static std::array<Real, OUTPUTS> integrate(Real p, Scalar end, Scalar setting) {
  State state = start(p);
  const auto system = [p](const State& y, State& rate, Scalar) { rate = rates(y, p); };
#if FIXED
  odeint::integrate_n_steps(Stepper(), system, state, Scalar(0), setting, std::lround(end / setting));
#else
  odeint::integrate_adaptive(odeint::make_controlled<Stepper>(setting, setting), system, state, Scalar(0), end, end / 100);
#endif
  return outputs(state, p);
}

static void solve(const Ensemble* ensemble, double* rows) {
#pragma omp parallel for schedule(guided)
  for (int first = 0; first < ensemble->members; first += LANES) {
    Scalar values[LANES], found[OUTPUTS][LANES];
    for (int lane = 0; lane < LANES; lane++) values[lane] = parameter(ensemble, first + lane);
    Real p;
    std::memcpy(&p, values, sizeof p);
    std::memcpy(found, integrate(p, ensemble->end, ensemble->setting).data(), sizeof found);
    for (int lane = 0; lane < LANES && first + lane < ensemble->members; lane++)
      for (int k = 0; k < OUTPUTS; k++) rows[size_t(first + lane) * OUTPUTS + k] = found[k][lane];
  }
}

int main(int, char** argv) { serve(argv, OUTPUTS, solve); }
