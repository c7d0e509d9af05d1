// The C and C++ end of harness/driver.ts. The program's arguments are LOW HIGH END.
#include <omp.h>
#include <stdio.h>
#include <stdlib.h>

// As in harness/solver.ts.
enum { CHECKED = 17 };

typedef struct {
  double low, high, end, setting;
  int members;
} Ensemble;

static inline double parameter(const Ensemble *ensemble, int member) {
  return ensemble->low + (ensemble->high - ensemble->low) * member / (ensemble->members - 1);
}

// `solve` fills a row of outputs for each member.
static void serve(char **argv, int outputs, void (*solve)(const Ensemble *, double *rows)) {
  Ensemble ensemble = {atof(argv[1]), atof(argv[2]), atof(argv[3]), 0, 0};
  while (scanf("%d %lf", &ensemble.members, &ensemble.setting) == 2) {
    const double started = omp_get_wtime();
    double *rows = (double *)malloc(sizeof(double) * outputs * ensemble.members);
    solve(&ensemble, rows);
    printf("{\"seconds\":%g,\"columns\":[", omp_get_wtime() - started);
    const size_t stride = (ensemble.members - 1) / (CHECKED - 1) * outputs;
    for (int k = 0; k < outputs; k++) {
      for (int i = 0; i < CHECKED; i++) printf("%s%.17g", i ? "," : k ? ",[" : "[", rows[i * stride + k]);
      printf("]");
    }
    puts("]}");
    fflush(stdout);
    free(rows);
  }
}
