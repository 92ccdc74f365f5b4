fxlab_layer(frame PUBLIC fxlab_scene)
