// The stiff double pendulum in SUNDIALS IDA: stabilised index 2 (Gear, Gupta and Leimkuhler), with an
// analytic Jacobian and OpenMP over the members.
// Usage: ida LOW HIGH END, where LOW and HIGH bound k1. The outputs are theta1 and theta2.
#include <ida/ida.h>
#include <math.h>
#include <nvector/nvector_serial.h>
#include <sunlinsol/sunlinsol_dense.h>

#include "serve.h"

// The unknowns are q, v, lambda and mu.
enum { NQ = 6, NC = 4, V = 6, LAMBDA = 12, MU = 16, SIZE = 20 };
static const double MASS[NQ] = {3, 3, 1, 0.3, 0.3, 0.225}, C1 = 15, K2 = 3e5, C2 = 5e4, GRAVITY = 9.81;

typedef struct {
  double g[NC], G[NC][NQ];
  // The second derivatives of g by theta1 and by theta2.
  double bend[2][NC];
} Constraints;

static Constraints constraints(const double *q) {
  const double s1 = sin(q[2]), c1 = cos(q[2]), s2 = 1.5 * sin(q[5]), c2 = 1.5 * cos(q[5]);
  return (Constraints){
      {q[0] - c1, q[1] - s1, q[3] - 2 * c1 - c2, q[4] - 2 * s1 - s2},
      {{1, 0, s1, 0, 0, 0}, {0, 1, -c1, 0, 0, 0}, {0, 0, 2 * s1, 1, 0, s2}, {0, 0, -2 * c1, 0, 1, -c2}},
      {{c1, s1, 2 * c1, 2 * s1}, {0, 0, c2, s2}}};
}

static int residual(double t, N_Vector state, N_Vector slope, N_Vector out, void *k1) {
  const double *y = NV_DATA_S(state), *rate = NV_DATA_S(slope);
  double *r = NV_DATA_S(out);
  const Constraints c = constraints(y);
  const double pivot = *(double *)k1 * y[2] + C1 * y[V + 2], elbow = K2 * (y[5] - y[2]) + C2 * (y[V + 5] - y[V + 2]);
  const double force[NQ] = {0, -MASS[1] * GRAVITY, elbow - pivot, 0, -MASS[4] * GRAVITY, -elbow};
  for (int i = 0; i < NQ; i++) {
    r[i] = rate[i] - y[V + i];
    r[V + i] = MASS[i] * rate[V + i] - force[i];
  }
  for (int k = 0; k < NC; k++) {
    r[LAMBDA + k] = 0;
    r[MU + k] = c.g[k];
    for (int i = 0; i < NQ; i++) {
      r[i] += c.G[k][i] * y[MU + k];
      r[V + i] += c.G[k][i] * y[LAMBDA + k];
      r[LAMBDA + k] += c.G[k][i] * y[V + i];
    }
  }
  return 0;
}

static int jacobian(double t, double shift, N_Vector state, N_Vector slope, N_Vector r, SUNMatrix J, void *k1,
                    N_Vector work1, N_Vector work2, N_Vector work3) {
#define AT(i, j) SM_ELEMENT_D(J, i, j)
  const double *y = NV_DATA_S(state);
  const Constraints c = constraints(y);
  for (int i = 0; i < NQ; i++) {
    AT(i, i) = shift;
    AT(i, V + i) = -1;
    AT(V + i, V + i) = shift * MASS[i];
    for (int k = 0; k < NC; k++) AT(i, MU + k) = AT(V + i, LAMBDA + k) = AT(LAMBDA + k, V + i) = AT(MU + k, i) = c.G[k][i];
  }
  for (int a = 0; a < 2; a++) {
    const int i = 2 + 3 * a, other = 5 - 3 * a;
    AT(V + i, i) = K2 + (a == 0 ? *(double *)k1 : 0);
    AT(V + i, other) = -K2;
    AT(V + i, V + i) += C2 + (a == 0 ? C1 : 0);
    AT(V + i, V + other) = -C2;
    for (int k = 0; k < NC; k++) {
      AT(i, i) += c.bend[a][k] * y[MU + k];
      AT(V + i, i) += c.bend[a][k] * y[LAMBDA + k];
      AT(LAMBDA + k, i) = c.bend[a][k] * y[V + i];
    }
  }
  return 0;
}

// A consistent start, which does not depend on k1.
static const double START[SIZE] = {1, 0, 0, 3.4488887394336025, -0.3882285676537811, -0.2617993877991494,
                                   0, 0, 0, 3.882285676537811, 14.488887394336025, 10,
                                   0, -570063.9283389474, 75961.27330423366, 169307.62206250397};
static const double ACCELERATION[NQ] = {0, 190011.49944631578, 190011.4994463158, -253204.24434744552,
                                        -564368.5502083466, -651830.8454291244};

static void solve(const Ensemble *ensemble, double *rows) {
  const double tolerance = ensemble->setting;
#pragma omp parallel
  {
    SUNContext context;
    SUNContext_Create(NULL, &context);
    N_Vector y = N_VNew_Serial(SIZE, context), rate = N_VClone(y), differential = N_VClone(y);
    N_VConst(0, y);
    N_VConst(0, rate);
    for (int i = 0; i < SIZE; i++) NV_Ith_S(differential, i) = i < LAMBDA;
    double k1, reached;
    void *ida = IDACreate(context);
    IDAInit(ida, residual, 0, y, rate);
    // The multipliers are left out of Newton's test too, which their rounding noise would fail.
    N_Vector absolute = N_VClone(y);
    for (int i = 0; i < SIZE; i++) NV_Ith_S(absolute, i) = i < LAMBDA ? tolerance : 1e10;
    IDASVtolerances(ida, tolerance, absolute);
    SUNMatrix J = SUNDenseMatrix(SIZE, SIZE, context);
    SUNLinearSolver dense = SUNLinSol_Dense(y, J, context);
    IDASetLinearSolver(ida, dense, J);
    IDASetJacFn(ida, jacobian);
    IDASetId(ida, differential);
    IDASetSuppressAlg(ida, 1);
    IDASetUserData(ida, &k1);
    IDASetMaxNumSteps(ida, 100000);
#pragma omp for schedule(dynamic, 4)
    for (int m = 0; m < ensemble->members; m++) {
      k1 = parameter(ensemble, m);
      for (int i = 0; i < SIZE; i++) {
        NV_Ith_S(y, i) = START[i];
        NV_Ith_S(rate, i) = i < V ? START[V + i] : i < LAMBDA ? ACCELERATION[i - V] : 0;
      }
      IDAReInit(ida, 0, y, rate);
      const int failed = IDASolve(ida, ensemble->end, &reached, y, rate, IDA_NORMAL) < 0;
      rows[2 * m] = failed ? NAN : NV_Ith_S(y, 2);
      rows[2 * m + 1] = failed ? NAN : NV_Ith_S(y, 5);
    }
    IDAFree(&ida);
    SUNLinSolFree(dense);
    SUNMatDestroy(J);
    N_Vector vectors[] = {y, rate, differential, absolute};
    for (int i = 0; i < 4; i++) N_VDestroy(vectors[i]);
    SUNContext_Free(&context);
  }
}

int main(int argc, char **argv) { serve(argv, 2, solve); }
