void mainImage(out float4 color, in float2 place)
{
    float below = iChannel0.Sample(iChannel0Sampler, nearBottom).g;
    color = float4(place.y * ddy(place.y), iTime + iResolution.x, below, 0);
}
