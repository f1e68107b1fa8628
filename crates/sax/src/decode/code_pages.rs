//! The DOS code pages that encoding_rs lacks.

#[derive(Debug, PartialEq, Eq, Hash)]
pub(crate) struct CodePage {
    name: &'static str,
    /// The characters of the bytes from 0x80 on. Those below are ASCII.
    high_half: &'static str,
}

impl CodePage {
    pub(super) fn name(&self) -> &'static str {
        self.name
    }

    pub(super) fn high_char(&self, byte: u8) -> Option<char> {
        self.high_half.chars().nth(byte.checked_sub(0x80)?.into())
    }
}

pub(super) static IBM437: CodePage = CodePage {
    name: "IBM437",
    high_half: "ÇüéâäàåçêëèïîìÄÅÉæÆôöòûùÿÖÜ¢£¥₧ƒ\
        áíóúñÑªº¿⌐¬½¼¡«»░▒▓│┤╡╢╖╕╣║╗╝╜╛┐\
        └┴┬├─┼╞╟╚╔╩╦╠═╬╧╨╤╥╙╘╒╓╫╪┘┌█▄▌▐▀\
        αßΓπΣσµτΦΘΩδ∞φε∩≡±≥≤⌠⌡÷≈°∙·√ⁿ²■\u{A0}",
};

pub(super) static IBM850: CodePage = CodePage {
    name: "IBM850",
    high_half: "ÇüéâäàåçêëèïîìÄÅÉæÆôöòûùÿÖÜø£Ø×ƒ\
        áíóúñÑªº¿®¬½¼¡«»░▒▓│┤ÁÂÀ©╣║╗╝¢¥┐\
        └┴┬├─┼ãÃ╚╔╩╦╠═╬¤ðÐÊËÈıÍÎÏ┘┌█▄¦Ì▀\
        ÓßÔÒõÕµþÞÚÛÙýÝ¯´\u{AD}±‗¾¶§÷¸°¨·¹³²■\u{A0}",
};

pub(super) static IBM852: CodePage = CodePage {
    name: "IBM852",
    high_half: "ÇüéâäůćçłëŐőîŹÄĆÉĹĺôöĽľŚśÖÜŤťŁ×č\
        áíóúĄąŽžĘę¬źČş«»░▒▓│┤ÁÂĚŞ╣║╗╝Żż┐\
        └┴┬├─┼Ăă╚╔╩╦╠═╬¤đĐĎËďŇÍÎě┘┌█▄ŢŮ▀\
        ÓßÔŃńňŠšŔÚŕŰýÝţ´\u{AD}˝˛ˇ˘§÷¸°¨˙űŘř■\u{A0}",
};
