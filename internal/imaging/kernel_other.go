//go:build !amd64

package imaging

import "suq/internal/simd"

func kernelsFor(simd.Level) kernels { return goKernels }
