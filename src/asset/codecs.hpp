#pragma once

#include "asset/canvas.hpp"

/// Image file formats. Decoders give the texels as stored, and throw an Error at `at`.
namespace fxlab {

/// Chooses the decoder by the file's content.
Canvas decodeCanvas(Bytes file, const Location& at);

/// Makes the image sample as linear light, on the understanding that it stores sRGB. Formats of
/// floats and integers, and compressed ones with no sRGB form, stay as they are.
void interpretAsSrgb(Canvas& canvas, const Location& at);

Canvas decodePng(Bytes file, const Location& at);
Canvas decodeJpeg(Bytes file, const Location& at);
Canvas decodeExr(Bytes file, const Location& at);
Canvas decodeDds(Bytes file, const Location& at);
Canvas decodeWebp(Bytes file, const Location& at);
/// TGA has no signature, so this judges by whether the header makes sense.
bool looksLikeTga(Bytes file);
/// Only for a file that looks like one.
Canvas decodeTga(Bytes file, const Location& at);
/// BMP and Radiance HDR.
Canvas decodeWithStb(Bytes file, const Location& at);

Blob encodePng(const Image& rgba8, bool alpha);
Blob encodeJpeg(const Image& rgba8, const Location& at);
Blob encodeExr(const Image& rgba32f, bool alpha, const Location& at);

} // namespace fxlab
