// A client module that believes all that the server tells it.
string said;

void CSQC_Ent_Update(float is_new) {
    setmodelindex(self, readbyte());
    self.frame = readchar();
    self.scale = readshort();
    setorigin(self, [readcoord(), readangle(), readfloat()]);
    self.drawmask = MASK_ENGINE;
}

void CSQC_Ent_Remove() { remove(self); }
void CSQC_Parse_Event() { said = strzone(readstring()); }
void CSQC_Parse_Print(string text, float level) { said = strzone(text); }
float CSQC_Parse_TempEntity() { return readbyte() == 200; }

void CSQC_UpdateView(float width, float height, float has_no_menu) {
    clearscene();
    addentities(MASK_ENGINE | MASK_VIEWMODEL);
    renderscene();
    string text = strcat(said, getstats(32), getplayerkeyvalue(0, "name"), serverkey("mapname"));
    drawstring([getstatf(33), 0, 0], text, '8 8 0', '1 1 1', 1);
}
