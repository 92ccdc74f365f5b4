fxlab_layer(guess PUBLIC fxlab_frame)
