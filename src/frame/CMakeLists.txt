fxlab_layer(frame PUBLIC fxlab_scene)
# In a large batch of files, the compiler stops inlining GLM's operators, and planning is mostly those.
target_compile_definitions(fxlab_frame PRIVATE $<$<CONFIG:Release>:GLM_FORCE_INLINE>)
