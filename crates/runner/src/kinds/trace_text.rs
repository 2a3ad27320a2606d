//! Takes a `trace` that is not valid JSON out of a solution's text, so that the rest can be read.
//!
//! Python writes `Infinity` and `NaN`, and a search often starts from an infinite cost. A JSON
//! parser stops at the first such word, so the value has to be skipped without parsing it.

/// This is valid JSON, but not a valid trace. The run's message then says that the trace was
/// ignored.
const PLACEHOLDER: &str = "[null]";

/// The text with a placeholder for the value of its top-level key `trace`. `None` if it has no
/// such key.
pub fn without_trace(text: &str) -> Option<String> {
    let (mut depth, mut member_start, mut value_start) = (0_usize, 0, None);
    let (mut is_in_string, mut is_escaped) = (false, false);
    for (position, byte) in text.bytes().enumerate() {
        match byte {
            _ if is_escaped => is_escaped = false,
            b'\\' if is_in_string => is_escaped = true,
            b'"' => is_in_string = !is_in_string,
            _ if is_in_string => {}
            b':' if depth == 1 && text[member_start..position].trim() == "\"trace\"" => {
                value_start = Some(position + 1);
            }
            b',' | b'}' if depth == 1 => {
                if let Some(start) = value_start {
                    return Some([&text[..start], PLACEHOLDER, &text[position..]].concat());
                }
                member_start = position + 1;
            }
            // A Python tuple that was printed has round brackets.
            b'{' | b'[' | b'(' => {
                depth += 1;
                if depth == 1 {
                    member_start = position + 1;
                }
            }
            b'}' | b']' | b')' => depth = depth.checked_sub(1)?,
            _ => {}
        }
    }
    None
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_the_top_level_trace_is_replaced() {
        let text = r#"{"a": {"trace": 1}, "b": "\"trace\": [", "trace": [[0, NaN], "]"], "c": 2}"#;
        let expected = r#"{"a": {"trace": 1}, "b": "\"trace\": [", "trace":[null], "c": 2}"#;
        assert_eq!(without_trace(text).unwrap(), expected);
        assert_eq!(without_trace(r#"{"trace": Infinity}"#).unwrap(), r#"{"trace":[null]}"#);
        for text in [r#"{"a": {"trace": 1}}"#, r#"{"trace": [["#, "]", ""] {
            assert_eq!(without_trace(text), None, "{text}");
        }
    }
}
