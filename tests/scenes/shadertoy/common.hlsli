static const float2 nearBottom = float2(0.5, 0.125);
