/* The modified Cholesky procedure. H and L are n by n, stored row by row. */
#include <math.h>

void modified_cholesky(int n, const double *H, double delta,
                       double *L, double *D, double *E)
{
    double gamma = delta;
    for (int k = 0; k < n * n; k++) {
        gamma = fmax(gamma, fabs(H[k]));
        L[k] = 0;
    }
    for (int j = 0; j < n; j++) {
        /* Column j of L holds column j of C until D[j] is known. */
        double theta = 0; /* the largest magnitude below the diagonal */
        for (int i = j; i < n; i++) {
            double c = H[i * n + j];
            for (int r = 0; r < j; r++)
                c -= L[i * n + r] * D[r] * L[j * n + r];
            L[i * n + j] = c;
            if (i > j)
                theta = fmax(theta, fabs(c));
        }
        double pivot = L[j * n + j];
        D[j] = fmax(fmax(delta, fabs(pivot)), theta * theta / gamma);
        E[j] = D[j] - pivot;
        L[j * n + j] = 1;
        for (int i = j + 1; i < n; i++)
            L[i * n + j] /= D[j];
    }
}
