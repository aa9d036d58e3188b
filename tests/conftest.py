from hypothesis import settings

from support.kernel_cache import drop_stale_kernels

drop_stale_kernels()
settings.register_profile("quick", max_examples=30, deadline=None, derandomize=True, database=None)
settings.load_profile("quick")
