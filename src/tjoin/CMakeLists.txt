kasteleyn_layer(tjoin kasteleyn_base)
# File by file, so that the engine's inlining does not depend on other files.
set_target_properties(kasteleyn_tjoin PROPERTIES UNITY_BUILD OFF)
