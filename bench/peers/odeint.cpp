// An ensemble in Boost.odeint, with OpenMP over the members. The macros choose the equations and the stepper.
// Usage: odeint LOW HIGH END CHECKED, then requests as in compare/driver.js.
#include <array>
#include <boost/numeric/odeint/integrate/integrate_adaptive.hpp>
#include <boost/numeric/odeint/integrate/integrate_n_steps.hpp>
#include <boost/numeric/odeint/stepper/generation.hpp>
#include <boost/numeric/odeint/stepper/runge_kutta4.hpp>
#include <cmath>
#include <cstdio>
#include <omp.h>
#include <vector>

using std::cos, std::sin, std::sqrt;
#include EQUATIONS

namespace odeint = boost::numeric::odeint;
using Real = REAL;
using State = std::array<Real, SIZE>;
using Stepper = odeint::STEPPER<State, Real>;

static std::array<Real, OUTPUTS> solve(Real p, Real end, Real setting) {
  State state = start(p);
  const auto system = [p](const State& y, State& rate, Real) { rate = rates(y, p); };
#if FIXED
  odeint::integrate_n_steps(Stepper(), system, state, Real(0), setting, std::lround(end / setting));
#else
  odeint::integrate_adaptive(odeint::make_controlled<Stepper>(setting, setting), system, state, Real(0), end, end / 100);
#endif
  return outputs(state, p);
}

int main(int, char** argv) {
  const double low = atof(argv[1]), high = atof(argv[2]), end = atof(argv[3]);
  const int checked = atoi(argv[4]);
  int members;
  double setting;
  for (char line[200]; fgets(line, sizeof line, stdin);) {
    sscanf(line, "{\"members\":%d,\"setting\":%lf", &members, &setting);
    const double started = omp_get_wtime();
    std::vector<std::array<Real, OUTPUTS>> found(members);
#pragma omp parallel for schedule(guided)
    for (int i = 0; i < members; i++) found[i] = solve(low + (high - low) * i / (members - 1), end, setting);
    printf("{\"seconds\":%g,\"columns\":[", omp_get_wtime() - started);
    for (int k = 0; k < OUTPUTS; k++) {
      for (int i = 0; i < checked; i++)
        printf("%s%.17g", i ? "," : k ? ",[" : "[", double(found[(members - 1) / (checked - 1) * i][k]));
      printf("]");
    }
    puts("]}");
    fflush(stdout);
  }
}
