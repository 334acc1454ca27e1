import java.io.*;
import java.util.Arrays;
import javax.xml.XMLConstants;
import javax.xml.transform.Source;
import javax.xml.transform.stream.StreamSource;
import javax.xml.validation.*;
import org.xml.sax.SAXException;

/** Holds each line of standard input to the XSDs that the arguments name, and prints "valid" or why it is not. */
public class SchemaVerdicts {
  public static void main(String[] files) throws Exception {
    Source[] schemas = Arrays.stream(files).map(file -> new StreamSource(new File(file))).toArray(Source[]::new);
    Validator validator =
        SchemaFactory.newInstance(XMLConstants.W3C_XML_SCHEMA_NS_URI).newSchema(schemas).newValidator();
    BufferedReader lines = new BufferedReader(new InputStreamReader(System.in, "UTF-8"));
    for (String line; (line = lines.readLine()) != null; ) {
      try {
        validator.validate(new StreamSource(new StringReader(line)));
        System.out.println("valid");
      } catch (SAXException fault) {
        System.out.println(fault.getMessage());
      }
    }
  }
}
