fxlab_layer(dap PUBLIC fxlab_app fxlab_lsp)
