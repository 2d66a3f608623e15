//! The names that a bank may give to things in an exported header.

pub const MAX_NAME_LEN: usize = 200;

/// C++'s keywords, names that the header relies on, and macros that a game is likely to see.
const RESERVED: &str = "alignas alignof and and_eq asm auto bitand bitor bool break case catch \
    char char8_t char16_t char32_t class co_await co_return co_yield compl concept const \
    const_cast consteval constexpr constinit continue decltype default delete do double \
    dynamic_cast else enum explicit export extern false float for friend goto if inline int long \
    mutable namespace new noexcept not not_eq nullptr operator or or_eq private protected public \
    register reinterpret_cast requires return short signed sizeof static static_assert \
    static_cast struct switch template this thread_local throw true try typedef typeid typename \
    union unsigned using virtual void volatile wchar_t while xor xor_eq \
    std pixelroot32 blit main errno linux unix NULL EOF HIGH LOW INPUT OUTPUT PI DEFAULT Serial Count";

/// Whether a header may declare `name`.
pub fn is_cpp_name(name: &str) -> bool {
    name.len() <= MAX_NAME_LEN
        && name.starts_with(|first: char| first.is_ascii_alphabetic())
        && name.chars().all(|c| c.is_ascii_alphanumeric() || c == '_')
        && !name.contains("__")
        && !RESERVED.split(' ').any(|word| word == name)
}

pub const NAMESPACE_RULE: &str = "C++ names that are not reserved, such as `game` or `game::audio`";

pub fn is_namespace(path: &str) -> bool {
    path.len() <= MAX_NAME_LEN && path.split("::").all(is_cpp_name)
}
