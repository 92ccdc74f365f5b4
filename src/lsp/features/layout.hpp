#pragma once

#include "lsp/project/analysis.hpp"

/// Where constants lie in their buffers.
namespace fxlab::lsp {

/// The constant buffers of a module, with a way from a declaration to its place in them.
class BufferLayouts {
public:
    explicit BufferLayouts(const hlsl::Module& module);
    BufferLayouts(const BufferLayouts&) = delete;
    BufferLayouts& operator=(const BufferLayouts&) = delete;

    struct Placement {
        const ConstantBuffer* buffer;
        const Variable* variable;
        uint32_t padding; ///< The unused bytes after it.
        bool isInStruct;  ///< Then its offset is from the start of the struct.
    };

    /// Null if the variable is in no buffer, be it as a member of a struct.
    const Placement* find(const hlsl::VariableDecl& variable) const;
    /// Null if the buffer is in error.
    const ConstantBuffer* findBuffer(const hlsl::VariableDecl& header) const;

private:
    void add(const ConstantBuffer& buffer, const std::vector<Variable>& variables, bool isInStruct);

    std::vector<ConstantBuffer> buffers_;
    std::multimap<std::string_view, Placement> placements_; ///< By name.
};

/// A sentence or two on a variable's offset, size and padding.
std::string describePlacement(const BufferLayouts::Placement& placement);

struct InlayHint {
    TextPosition position;
    std::string label;
};

/// The offset of each member of a cbuffer, and of the structs that those use.
std::vector<InlayHint> offsetHints(const FileView& file, const TextRange& range);

struct CppStruct {
    std::string bufferName;
    std::string text;
};

/// The C++ struct that matches the cbuffer at a position, if there is one there.
std::optional<CppStruct> cppStructAt(const FileView& file, TextPosition position);

} // namespace fxlab::lsp
