// Steps an ensemble in MuJoCo, with OpenMP over the members. Unlike `rollout`, it stores only the last positions.
#include <mujoco/mujoco.h>
#include <omp.h>

// A member starts from base + p slope, which lists qpos, qvel and ctrl. Each thread has one of `datas`.
void step_ensemble(const mjModel *model, mjData **datas, int threads, int steps, const double *base,
                   const double *slope, int members, const double *parameters, double *positions) {
  const int nq = model->nq, nv = model->nv, nu = model->nu;
#pragma omp parallel for schedule(guided) num_threads(threads)
  for (int m = 0; m < members; m++) {
    mjData *data = datas[omp_get_thread_num()];
    data->time = 0;
    mju_addScl(data->qpos, base, slope, parameters[m], nq);
    mju_addScl(data->qvel, base + nq, slope + nq, parameters[m], nv);
    mju_addScl(data->ctrl, base + nq + nv, slope + nq + nv, parameters[m], nu);
    mju_zero(data->qacc_warmstart, nv);
    for (int i = 0; i < steps; i++) mj_step(model, data);
    mju_copy(positions + (size_t)m * nq, data->qpos, nq);
  }
}
