/* The classical Runge-Kutta method. */
#ifndef FESFM_BASE_ODE_H
#define FESFM_BASE_ODE_H

typedef void (*ode_function)(void *context, const double *y, double time, double *rate);

/* Takes the `size` numbers y from time 0 to `end`. `work` holds three times as many. */
void runge_kutta(ode_function f, void *context, double end, int steps, int size, double *y,
                 double *work);

#endif
