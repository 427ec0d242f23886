// The words in which OpenCL C differs from CUDA. Their counterparts are in cuda_backend.cu.
#define KERNEL __kernel
#define FUNCTION static inline
#define GLOBAL __global
#define SHARED __local
#define GROUP_INDEX ((unsigned)get_group_id(0))
#define THREAD_INDEX ((unsigned)get_local_id(0))
#define WAIT_FOR_GROUP() barrier(CLK_LOCAL_MEM_FENCE)

typedef struct Job Job;
