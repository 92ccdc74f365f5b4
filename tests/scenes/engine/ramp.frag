#version 450
layout(location = 0) in vec2 uv;
layout(location = 0) out vec4 color;
layout(binding = 0) uniform Values { mat4 world; vec2 resolution; float gain; };
layout(binding = 1) uniform sampler2D picture;

void main() {
    color = vec4(uv * gain, resolution.x + (world * vec4(0, 0, 0, 1)).z, texture(picture, uv).r);
}
