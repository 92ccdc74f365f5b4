// Shows the expression SHOW, so that each way of giving a variable its value can be read back.
float4x4 worldMatrix, gWorldViewProj, g_mWorldViewProjection, gWorldInvTranspose, inverseView;
row_major float4x4 matViewProj;
float4x4 bySemantic : WORLDVIEW;
float4x4 given, lightViewProjection;
float4x4 m_mProjView, viewMatrixInversed;
float3 gEyePosW, gCameraPositionW, lightDirection, DirectionalLightDirection, toSun;
float2 resolution;
float fTime, nearPlane, farPlane, unknown;
uint frame;
float4 diffuseColor, ambientColor;
float initialised = 7;
float time = 99;
float list[3];
int2 whole;
bool flag;
struct Lamp { float4 Diffuse; float3 Position; float Range; float extra; };
Lamp gPointLight, lamps[2];

cbuffer Raw : register(b3) { float4 raw; float4 rest; };

static const float4 origin = float4(0, 0, 0, 1);
static const float4 unit = 1;

float4 VS(float4 position : POSITION) : SV_Position { return position; }
float4 PS() : SV_Target { return SHOW; }
